import type { ComponentDefinition } from '../engine/component';

const GROUP_COLOURS: Readonly<Record<string, string>> = {
  Processors: '#2f63dd',
  Memory: '#0d8a6a',
  Interconnect: '#c26a08',
  Synchronization: '#9a4bc0',
};

export function groupColour({ group }: ComponentDefinition): string {
  return GROUP_COLOURS[group] ?? '#b83a6b';
}

import type { Port } from '../engine/component';

export const upperPort = (sources: string): Port => ({
  label: 'requests',
  kind: 'memory',
  direction: 'in',
  help: `${sources} sends its requests here.`,
  unwired: {
    severity: 'warning',
    message: 'Nothing is wired into it, so it takes no part in a run.',
  },
});

export const lowerPort: Port = {
  label: 'next level',
  kind: 'memory',
  direction: 'out',
  help: 'The next level towards memory.',
  unwired: {
    severity: 'error',
    message: 'Its lower port leads nowhere. Wire it on towards a memory.',
  },
};

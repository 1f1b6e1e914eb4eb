import type { ParameterTable, ValuesOf } from '../engine/parameters';
import { MECHANISMS } from './catalogue';
import type { SystemFile } from './system-file';

/** A function from a few knobs to an ordinary system. */
export interface Template<Knobs extends ParameterTable = ParameterTable> {
  name: string;
  title: string;
  help: string;
  knobs: Knobs;
  build(knobs: ValuesOf<Knobs>): SystemFile;
}

export const TEMPLATES: readonly Template[] = MECHANISMS.flatMap(({ templates }) => templates);

export function findTemplate(name: string): Template | undefined {
  return TEMPLATES.find((template) => template.name === name);
}

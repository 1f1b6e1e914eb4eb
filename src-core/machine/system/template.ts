import type { ParameterTable, ValuesOf } from '../engine/parameters';
import type { SystemFile } from './system-file';

/** A function from a few knobs to an ordinary system. */
export interface Template<Knobs extends ParameterTable = ParameterTable> {
  name: string;
  title: string;
  help: string;
  knobs: Knobs;
  build(knobs: ValuesOf<Knobs>): SystemFile;
}

import type { ExtensionList } from '../extension-list';
import type { Hart } from '../hart/hart';
import type { Processor, Supervisor } from '../processor';
import type { Ledger } from './ledger';

/** What the two halves of a core's slow path both work with. */
export interface CoreParts {
  core: Processor;
  hart: Hart;
  ledger: Ledger;
  extensions: ExtensionList;
  supervisor: Supervisor;
}

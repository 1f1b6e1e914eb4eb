import { cpp } from '@codemirror/lang-cpp';
import type { Extension } from '@codemirror/state';
import { PROCEDURE_WORDS, PROCEDURE_RESERVED } from '@core/mechanisms/drhp/procedure';
import { DIRECTIVES, RESERVED, SYNTAX } from '@core/mechanisms/sprcp/isa';
import { assemblyLanguage } from './assembly-language';

export function languageOf(fileName: string): Extension {
  if (/\.lsu$/i.test(fileName))
    return assemblyLanguage([...Object.keys(SYNTAX), ...DIRECTIVES], RESERVED);
  if (/\.drhp$/i.test(fileName)) return assemblyLanguage(PROCEDURE_WORDS, PROCEDURE_RESERVED);
  return cpp();
}

import { StreamLanguage, type StringStream } from '@codemirror/language';
import type { Extension } from '@codemirror/state';

interface LineState {
  hasMnemonic: boolean;
}

/** Highlighting for an accelerator's assembly. `reserved` matches the names of its registers. */
export function assemblyLanguage(mnemonics: readonly string[], reserved: RegExp): Extension {
  const token = (stream: StringStream, state: LineState): string | null => {
    if (stream.sol()) state.hasMnemonic = false;
    if (stream.eatSpace()) return null;
    if (stream.match(/^(;|#|\/\/).*/)) return 'comment';
    if (stream.match(/^"[^"]*"?/)) return 'string';
    if (!state.hasMnemonic && stream.match(/^\w+\s*:/)) return 'labelName';
    if (stream.match(/^\d\w*/)) return 'number';
    if (!stream.match(/^\.?\w+/)) {
      stream.next();
      return null;
    }
    const word = stream.current().toLowerCase();
    if (state.hasMnemonic) return reserved.test(word) ? 'typeName' : null;
    state.hasMnemonic = true;
    return mnemonics.includes(word) ? 'keyword' : null;
  };
  return StreamLanguage.define<LineState>({
    startState: () => ({ hasMnemonic: false }),
    token,
    languageData: { commentTokens: { line: ';' } },
  });
}

import type { Diagnostic } from '@core/workbench/program';

const LOCATED = /^(?:\.\/)?(.+?):(\d+):(\d+): (?:fatal )?(error|warning): (.*)$/;
const GENERAL = /^(?:[\w. -]+: )?(?:fatal )?(error|warning): (.*)$/;
const REFERENCE = /^>>> (?:referenced by|defined at) (?:\.\/)?([^:]+):(\d+)/;

/** Reads clang's and lld's messages. */
export function parseDiagnostics(output: string, fileNames: readonly string[]): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  for (const text of output.split(/\r?\n/)) {
    const [located, general, reference] = [LOCATED, GENERAL, REFERENCE].map((pattern) =>
      pattern.exec(text),
    );
    const last = diagnostics.at(-1);
    if (located) {
      const [, file, line, column, severity, message] = located;
      const place = fileNames.includes(file)
        ? { file, line: Number(line), column: Number(column) }
        : {};
      diagnostics.push({ severity: severity as Diagnostic['severity'], message, ...place });
    } else if (general) {
      diagnostics.push({ severity: general[1] as Diagnostic['severity'], message: general[2] });
    } else if (reference && last && !last.file && fileNames.includes(reference[1])) {
      Object.assign(last, { file: reference[1], line: Number(reference[2]), column: 1 });
    }
  }
  return diagnostics;
}

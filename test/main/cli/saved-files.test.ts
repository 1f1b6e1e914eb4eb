import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { decodeText } from '@core/common/text';
import { parseSize, normalize } from '@core/machine/engine/parameters';
import { formatSystem, parseSystem } from '@core/machine/system/system-file';
import { Toolchain } from '@main/service/toolchain/toolchain';
import { cli } from '../../support/cli';
import { scratch, smp } from '../../support/guest';

/** ASCII, with other bytes in hexadecimal between angle brackets. */
const bytesOf = (text) =>
  Buffer.from(
    text.replace(/<([\da-f]+)>/g, (_, hex) => Buffer.from(hex, 'hex').toString('latin1')),
    'latin1',
  );

// The bytes are iconv's.
it.each([
  ['one Shift_JIS letter that ends in a backslash', '// <955c>\r\nint a;', '// 表\nint a;'],
  ['that letter after a Latin one', '// N<955c>\nint a;', '// N表\nint a;'],
  ['that letter in a string', 'puts("<955c>");', 'puts("表");'],
  ['Shift_JIS that ends in Ctrl-Z', '// <88ea9797>\r\n<1a>', '// 一覧\n'],
  ['one EUC-JP letter', 'puts("<c6fc>");', 'puts("日");'],
  ['Windows-1252’s own signs', '<93>5 <80><94> don<92>t', '“5 €” don’t'],
  ['an accent before an escape', '"caf<e9>\\n" "<e9>t<e9>\\n"', '"café\\n" "été\\n"'],
  ['an accent before a line that goes on', '"caf<e9>\\\ns"', '"café\\\ns"'],
  ['UTF-8 with a stray byte', '"caf<c3a9>" // d<e9>j', '"café" // déj'],
])('reads %s', (_name, saved, text) => {
  expect(decodeText(bytesOf(saved), 'a.c')).toBe(text);
});

it('keeps the line after a Big5 comment that ends in a backslash byte', () => {
  expect(decodeText(bytesOf('// <a6a8a55c>\nint a;'), 'a.c')).toMatch(/[^\\]\nint a;$/);
});

it.each(['32KiB', '32 kB', '32k', '32Ki', '32 kbytes', '３２ＫＢ', '32\u00a0KiB', '32,768 bytes'])(
  'reads the size %s',
  (text) => expect(parseSize(normalize(text))).toBe(32_768),
);

describe('a system file', () => {
  const clean = formatSystem(smp());

  it('may have comments, trailing commas, and spaces of any width', () => {
    const text = clean
      .replace('"name"', '// A "note\n/* "another */\u3000"name"')
      .replaceAll('\n  ', '\n\u00a0 ')
      .replace(/\]\n\}/, '],\n}');
    expect(parseSystem(text, 'a.json')).toEqual(smp());
  });

  it.each([
    ['"format"', '"fromat"', 'Did you mean "format"?'],
    ['"version"', '"Version"', 'Did you mean "version"?'],
    ['"parameters"', '"paramters"', 'components[0]: unknown key "paramters". Did you mean'],
    ['"from"', '"form"', 'Did you mean "from"?'],
    ['"name"', '"name": "", "name"', 'the key "name" is given a second time on line 4'],
    ['"name"', '"__proto__": {}, "name"', 'unknown key "__proto__"'],
    ['"type": "core",', '', 'components[0].type: this key is missing'],
    ['"32KiB"', '32KiB', 'at KiB on line'],
    [clean, '\n', 'a.json is empty'],
  ])('is refused with a reason, if edited (%#)', (from, to, reason) => {
    expect(() => parseSystem(clean.replace(from, to), 'a.json')).toThrow(reason);
  });
});

it('hardware is found, and its errors are placed, under names in any script', async () => {
  const name = '回路, ｶﾅ（１）.hw.c';
  const files = [
    { name: 'a.c', text: 'int main(void) {}' },
    { name: '手順.drhp', text: `.hardware\u3000"${name}" ； 注\n.design d， f` },
    { name, text: 'int f(int x) {\n  return x * 1.1;\n}' },
  ];
  const { diagnostics } = await new Toolchain().build({ files, flags: '' });
  expect(diagnostics).toMatchObject([
    { file: name, line: 2, message: expect.stringContaining('single precision') },
  ]);
});

it('a study file in UTF-16, in a folder of any name, runs as the clean one does', () => {
  const study = JSON.parse(readFileSync('resources/studies/scaling.json', 'utf8'));
  study.programs.matmul.arguments = '8';
  const [experiment] = Object.values(study.experiments);
  experiment.seeds = '1';
  experiment.axes[0].values = '1, 4';
  experiment.axes[1].values = '32KiB';
  study.claims.length = 1;
  const folder = join(scratch(), '実験 é');
  mkdirSync(folder);
  const text = JSON.stringify(study, undefined, 1);
  const saved = `\ufeff// 注\n${text.replace('"1, 4"', '"１，４"').replace(/\n\}$/, ',\n}')}`;
  writeFileSync(join(folder, 'a.json'), text);
  writeFileSync(join(folder, 'б б.json'), saved.replaceAll('\n', '\r\n'), 'utf16le');
  const [first, second] = ['a.json', 'б б.json'].map(
    (name) => cli('study', join(folder, name), '--json').json().claims,
  );
  expect(first[0].measured).toBeGreaterThan(1);
  expect(second).toEqual(first);
});

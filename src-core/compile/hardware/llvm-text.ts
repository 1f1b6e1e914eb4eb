import type { Place } from './refusal';

export interface LlvmFunction {
  name: string;
  parameters: string[];
  place: Place | undefined;
  blocks: { label: string; instructions: { text: string; place: Place | undefined }[] }[];
}

export type LlvmType =
  | { kind: 'scalar'; name: string; size: number; align: number }
  | { kind: 'array'; element: LlvmType; size: number; align: number }
  | { kind: 'struct'; fields: LlvmType[]; offsets: number[]; size: number; align: number };

/** The toolchain maps the paths of its own headers to these folders. */
const BUNDLED_HEADER = /^(guest|zig)\//;
const NAME = String.raw`(?:"[^"]*"|[-\w.$]+)`;
/** Words that promise something to the optimizer, and mean nothing to hardware. */
const HINTS = new RegExp(
  String.raw`(?<![-\w.%@$])(?:(?:range|captures|dereferenceable(?:_or_null)?|initializes|nofpclass)\((?:[^()]|\([^()]*\))*\)` +
    String.raw`|(?:no|must)?tail|fastcc|nsw|nuw|nusw|exact|disjoint|nneg|samesign|inbounds|volatile|noundef|nonnull|noalias` +
    String.raw`|signext|zeroext|readonly|writeonly|readnone|returned|immarg|fast|nnan|ninf|nsz|arcp|contract|afn|reassoc)(?![-\w.$]) ?`,
  'g',
);

/** Splits at the commas that are outside all brackets and strings. */
export function splitList(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/"[^"]*"|[^]/g)) {
    if ('([{<'.includes(token)) depth++;
    if (')]}>'.includes(token)) depth--;
    if (token === ',' && depth === 0) items.push('');
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim()).filter(Boolean);
}

/** `[2 x i32] [i32 1, i32 2]` is a type and what follows it. */
export function splitType(text: string): [type: string, rest: string] {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    if ('[{<'.includes(text[at])) depth++;
    if (']}>'.includes(text[at])) depth--;
    if (text[at] === ' ' && depth === 0)
      return [text.slice(0, at), text.slice(at + 1).replace(/^align \d+ /, '')];
  }
  return [text, ''];
}

/** The text of a quoted string, in which LLVM writes every byte beyond ASCII as `\XX`. */
function unquote(quoted: string): string {
  return quoted.slice(1, -1).replace(/(\\[0-9A-F]{2})+/g, (run) => {
    const bytes = run.split('\\').slice(1);
    return new TextDecoder().decode(Uint8Array.from(bytes, (code) => parseInt(code, 16)));
  });
}

export const withoutHints = (text: string): string => text.replace(HINTS, '');
export const alignUp = (offset: number, align: number): number => Math.ceil(offset / align) * align;

/** The parts of clang's `-S -emit-llvm` output, still as text. */
export class LlvmModule {
  readonly functions: Map<string, LlvmFunction> = new Map();
  /** What follows `@name = `. */
  readonly globals: Map<string, string> = new Map();
  private readonly structs: Map<string, string> = new Map();
  private readonly types: Map<string, LlvmType> = new Map();
  private readonly metadata: Map<string, string> = new Map();

  constructor(text: string) {
    for (const [, id, node] of text.matchAll(/^(!\d+) = (.*)$/gm)) this.metadata.set(id, node);
    for (const [, name, body] of text.matchAll(/^(%\S+) = type (.*)$/gm))
      this.structs.set(name, body);
    for (const [, name, body] of text.matchAll(/^(@\S+) = (.*)$/gm)) this.globals.set(name, body);
    for (const [, header, body] of text.matchAll(/^define (.*)\{\r?\n([^]*?)^\}/gm))
      this.readFunction(withoutHints(header), body);
  }

  /** Each type is laid out once: structures of structures would otherwise take exponential time. */
  typeOf(text: string): LlvmType {
    if (!this.types.has(text)) this.types.set(text, this.layOut(text));
    return this.types.get(text)!;
  }

  private layOut(text: string): LlvmType {
    const array = /^\[(\d+) x (.*)\]$/.exec(text);
    if (array) {
      const element = this.typeOf(array[2]);
      const size = Number(array[1]) * element.size;
      return { kind: 'array', element, size, align: element.align };
    }
    const struct = /^(<?)\{(.*)\}>?$/.exec(this.structs.get(text) ?? text);
    if (!struct) {
      const bits = text === 'double' ? 64 : Number(/^i(\d+)$/.exec(text)?.[1] ?? 32);
      const size = Math.ceil(bits / 8);
      return { kind: 'scalar', name: text, size, align: size };
    }
    const fields = splitList(struct[2]).map((field) => this.typeOf(field));
    const alignOf = (field: LlvmType): number => (struct[1] ? 1 : field.align);
    let end = 0;
    const offsets = fields.map((field) => {
      end = alignUp(end, alignOf(field)) + field.size;
      return end - field.size;
    });
    const align = fields.reduce((most, field) => Math.max(most, alignOf(field)), 1);
    return { kind: 'struct', fields, offsets, size: alignUp(end, align), align };
  }

  private readFunction(header: string, body: string): void {
    const [, name, list] = new RegExp(String.raw`@(${NAME})\((.*)\)`).exec(header)!;
    const blocks: LlvmFunction['blocks'] = [];
    // Only a switch takes several lines.
    const lines = body.replace(/\[\r?\n[^\]]*\]/g, (cases) => cases.replace(/\s+/g, ' '));
    for (const line of lines.split(/\r?\n/)) {
      const label = new RegExp(`^(${NAME}):`).exec(line)?.[1];
      if (label) blocks.push({ label, instructions: [] });
      if (label || /^\s*(#dbg|;|$)/.test(line)) continue;
      const text = withoutHints(line.trim().replace(/(, !| #\d+).*$/, ''));
      blocks.at(-1)!.instructions.push({ text, place: this.placeIn(line) });
    }
    const place = this.placeIn(header);
    this.functions.set(name, { name, parameters: splitList(list), place, blocks });
  }

  private placeIn(line: string): Place | undefined {
    const id = /!dbg (!\d+)/.exec(line)?.[1];
    return id === undefined ? undefined : this.placeOf(id);
  }

  /** Code from a bundled header is placed where the user's source called it. */
  private placeOf(id: string): Place | undefined {
    const field = (node: string | undefined, name: string): string | undefined =>
      new RegExp(String.raw`\b${name}: ("[^"]*"|!?\d+)`).exec(
        this.metadata.get(node ?? '') ?? '',
      )?.[1];
    const fileNode = field(id, 'file') ?? field(field(id, 'scope'), 'file');
    const file = unquote(field(fileNode, 'filename') ?? '').replace(/^\.\//, '');
    const line = Number(field(id, 'line'));
    if (file && line > 0 && !BUNDLED_HEADER.test(file)) return { file, line };
    const caller = field(id, 'inlinedAt');
    return caller === undefined ? undefined : this.placeOf(caller);
  }
}

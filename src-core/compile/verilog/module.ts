import { comment, range, wrap } from './text';

/** Verilog text, a number, or a truth value that becomes 0 or 1. */
export type Value = string | number | boolean;
export type Bindings = Readonly<Record<string, Value>>;

export interface Port {
  direction: 'input' | 'output';
  name: string;
  /** Without one, it is a single wire and no vector. */
  width?: number | string;
  /** Comments on the line before it, and at the end of its own. */
  heading?: string;
  remark?: string;
}

export interface Module {
  name: string;
  about: string;
  ports: readonly Port[];
  /** Groups of items, which empty lines keep apart. */
  sections: readonly (readonly string[])[];
}

const spell = (value: Value): string => String(typeof value === 'boolean' ? +value : value);

const declareWires = (names: readonly string[], width?: number | string): string =>
  `wire ${width === undefined ? '' : `${range(width)} `}${names.join(', ')}`;

export const wires = (names: readonly string[], width?: number | string): string =>
  `${declareWires(names, width)};`;

export const localParameter = (name: string, value: Value): string =>
  `localparam ${name} = ${spell(value)};`;

/** A constant vector, with the first of its entries in the lowest bits. */
export const localTable = (name: string, width: string, entries: readonly string[]): string =>
  `localparam ${range(width)} ${name} = {\n${wrap([...entries].reverse(), '      ')}\n  };`;

export function instantiate(
  module: string,
  name: string,
  parameters: Bindings,
  ports: Bindings,
): string {
  const bind = (bindings: Bindings): string =>
    wrap(
      Object.entries(bindings).map(([key, value]) => `.${key}(${spell(value)})`),
      '      ',
    );
  return `${module} #(\n${bind(parameters)}\n  ) ${name} (\n${bind(ports)}\n  );`;
}

function portLines({ direction, name, width, heading, remark }: Port, isLast: boolean): string[] {
  const declaration = `${direction.padEnd('output'.length)} ${declareWires([name], width)}`;
  return [
    ...(heading ? [comment(heading)] : []),
    declaration + (isLast ? '' : ',') + (remark ? `  ${comment(remark)}` : ''),
  ];
}

export function formatModule({ name, about, ports, sections }: Module): string {
  const header = ports.flatMap((port, index) => portLines(port, index === ports.length - 1));
  return [
    comment(about),
    `module ${name} (`,
    ...header.map((line) => `    ${line}`),
    ');',
    sections.map((items) => items.map((item) => `  ${item}`).join('\n')).join('\n\n'),
    'endmodule\n',
  ].join('\n');
}

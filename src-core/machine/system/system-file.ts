import { z } from 'zod';
import { checkFormat, conform, parseJson, strictObject } from '../../common/json';

export const SYSTEM_FORMAT = 'corewright-system';
export const SYSTEM_VERSION = 1;
export const COMPONENT_ID = /^[\p{L}_][\p{L}\p{N}_-]{0,39}$/u;
export const COMPONENT_ID_RULE =
  'A name starts with a letter, and has up to 40 letters, digits, "_" and "-".';

export const parameterValueSchema = z.union([z.number(), z.string().max(200), z.boolean()], {
  error: 'expected a number, a text, true or false',
});

const componentSchema = strictObject({
  id: z.string().regex(COMPONENT_ID, COMPONENT_ID_RULE),
  /** Within a project, experiments may still call it by one of these. */
  formerIds: z.array(z.string()).optional(),
  type: z.string(),
  /** Only those that were set. The others have their defaults. */
  parameters: z.record(z.string(), parameterValueSchema).default({}),
  position: strictObject({ x: z.number(), y: z.number() }).optional(),
});

const endSchema = z.string().regex(/^[^.]+\.[^.]+$/, 'expected COMPONENT.PORT');
const wireSchema = strictObject({ from: endSchema, to: endSchema });

export const systemSchema = strictObject({
  format: z.literal(SYSTEM_FORMAT),
  version: z.literal(SYSTEM_VERSION),
  name: z.string().max(200).default('System'),
  components: z.array(componentSchema).max(1024),
  wires: z.array(wireSchema).max(4096),
});

export type SystemFile = z.infer<typeof systemSchema>;
export type ComponentEntry = z.infer<typeof componentSchema>;
export type Wire = z.infer<typeof wireSchema>;

export function makeSystem(
  name: string,
  components: ComponentEntry[] = [],
  wires: Wire[] = [],
): SystemFile {
  return { format: SYSTEM_FORMAT, version: SYSTEM_VERSION, name, components, wires };
}

export function splitEnd(end: string): [component: string, port: string] {
  const [component, port] = end.split('.');
  return [component, port];
}

export const wireKey = ({ from, to }: Wire): string => `${from}>${to}`;

export function parseSystem(text: string, what: string): SystemFile {
  const value = parseJson(text, what);
  checkFormat(value, SYSTEM_FORMAT, SYSTEM_VERSION, what);
  return conform(systemSchema, value, what);
}

export function formatSystem(system: SystemFile): string {
  const components = system.components.map((entry) => ({ ...entry, formerIds: undefined }));
  return `${JSON.stringify({ ...system, components }, undefined, 2)}\n`;
}

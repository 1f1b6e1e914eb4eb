import { join } from 'shlex';
import { InputError, lookUp, suggest } from '../../common/errors';
import { formatValue, parseValue, type Parameter, type ParameterValue } from '../engine/parameters';
import type { Catalogue } from './catalogue';
import { defaultsOf } from './graph';
import type { SystemFile } from './system-file';
import type { Template } from './template';

/** Values by name: a template's knobs, and `COMPONENT.PARAMETER` for anything else. */
export type Settings = Readonly<Record<string, ParameterValue>>;

/** Reads `NAME=VALUE` pairs. */
export function parseSettings(assignments: readonly string[] = []): Settings {
  return Object.fromEntries(
    assignments.map((text) => {
      const match = /^(.+?)[=＝](.*?),?$/s.exec(text);
      if (!match) throw new InputError(`A setting is written NAME=VALUE, not "${text}".`);
      return [match[1].trim(), match[2]];
    }),
  );
}

export function formatSettings(settings: Settings): string {
  return join(Object.entries(settings).map((pair) => pair.join('=')));
}

/** A value as a system file shows it: sizes keep their unit. */
export function storedValue(parameter: Parameter, value: ParameterValue): ParameterValue {
  return parameter.type === 'size' ? formatValue(parameter, value) : value;
}

/** A stored value as people read it. */
export function spellParameter(
  catalogue: Catalogue,
  type: string,
  name: string,
  value: ParameterValue,
): string {
  const parameter = lookUp(catalogue.findDefinition(type)?.parameters ?? {}, name);
  return parameter && typeof value === 'number' ? formatValue(parameter, value) : String(value);
}

/** Every `COMPONENT.PARAMETER` of a system. */
export function parametersOf(catalogue: Catalogue, system: SystemFile): Record<string, Parameter> {
  return Object.fromEntries(
    system.components.flatMap(({ id, type }) =>
      Object.entries(catalogue.findDefinition(type)?.parameters ?? {}).map(([name, parameter]) => [
        `${id}.${name}`,
        parameter,
      ]),
    ),
  );
}

/** What `COMPONENT.PARAMETER` is called now, if its component has been renamed. */
export function presentName({ components }: SystemFile, name: string): string {
  const [former] = name.split('.');
  const entry =
    components.find(({ id }) => id === former) ??
    components.find(({ formerIds }) => formerIds?.includes(former));
  return entry ? entry.id + name.slice(former.length) : name;
}

/** Makes a system from a template or from another system, with settings applied. */
export function configure(
  catalogue: Catalogue,
  base: Template | SystemFile,
  settings: Settings,
): SystemFile {
  const knobTable = 'knobs' in base ? base.knobs : {};
  const knobs = defaultsOf(knobTable);
  const others = Object.entries(settings).filter(([name, value]) => {
    const knob = lookUp(knobTable, name);
    if (knob) knobs[name] = parseValue(name, knob, value);
    return !knob;
  });
  const system = 'knobs' in base ? base.build(knobs) : base;
  const components = system.components.map((entry) => ({
    ...entry,
    parameters: { ...entry.parameters },
  }));
  const known = parametersOf(catalogue, system);
  for (const [written, value] of others) {
    const name = presentName(system, written);
    const parameter = lookUp(known, name);
    if (!parameter)
      throw new InputError(describeUnknown(catalogue, name, Object.keys(knobTable), system));
    const [id, key] = name.split('.');
    components.find((entry) => entry.id === id)!.parameters[key] = storedValue(
      parameter,
      parseValue(name, parameter, value),
    );
  }
  return { ...system, components };
}

function describeUnknown(
  catalogue: Catalogue,
  name: string,
  knobs: readonly string[],
  system: SystemFile,
): string {
  const [id, key] = name.split('.') as [string, string?];
  const ids = system.components.map((entry) => entry.id);
  if (key === undefined) {
    const hint = knobs.length > 0 ? suggest(name, knobs) : 'Only templates have knobs.';
    return `There is no knob "${name}". ${hint} Anything else is set as COMPONENT.PARAMETER.`;
  }
  if (!ids.includes(id)) return `The system has no component "${id}". ${suggest(id, ids)}`;
  const names = Object.keys(parametersOf(catalogue, system)).filter((known) =>
    known.startsWith(`${id}.`),
  );
  return `There is no parameter "${name}". ${suggest(name, names)}`;
}

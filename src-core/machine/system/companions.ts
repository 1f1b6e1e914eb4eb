import type { Catalogue } from './catalogue';
import type { SystemFile } from './system-file';

/** The files that a system's `program` parameters name, for processors that run their own code. */
export function companionNames(catalogue: Catalogue, { components }: SystemFile): string[] {
  const names = components.flatMap(({ type, parameters }) =>
    Object.entries(parameters).flatMap(([name, value]) =>
      catalogue.findDefinition(type)?.parameters[name]?.type === 'program'
        ? [String(value).trim()]
        : [],
    ),
  );
  return [...new Set(names)].filter(Boolean);
}

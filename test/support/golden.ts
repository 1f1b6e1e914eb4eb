import { createHash } from 'node:crypto';

export const digestOf = (value) =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);

/**
 * Compares results with those on record, and returns what is wrong. Recording takes new cases at any
 * time, but a changed result only with a new version, so that stored runs are not taken for current.
 */
export function reviewGolden(record, version, results, recording) {
  if (record.simulatorVersion !== version)
    return recording ? [] : [`SIMULATOR_VERSION is now ${version}. Run "npm run golden".`];
  const names = [...new Set([...Object.keys(record.results), ...Object.keys(results)])];
  return names.flatMap((name) => {
    const [was, is] = [record.results[name], results[name]];
    if (was === is) return [];
    if (was === undefined || is === undefined)
      return recording ? [] : `${name} is new or gone. Run "npm run golden".`;
    return `${name} was ${was}, and is ${is}. If that is meant, raise SIMULATOR_VERSION.`;
  });
}

import { parallelizeSources } from '@main/service/parallelizer';
import { buildFiles, template } from './guest';
import { simulate } from './simulation';

export const parallelize = (text, threads, target, name = 'kernel') =>
  parallelizeSources({
    files: [{ name: 'main.c', text }],
    flags: '-O2',
    file: 'main.c',
    function: name,
    threads,
    target,
  });

const SYSTEMS = {
  tsvm: (cores, store) => template('tsvm', { cores, store }),
  flags: (cores) => template('smp', { cores }),
  network: (pes) =>
    template('clusters', { clusters: pes > 4 ? 2 : 1, pesPerCluster: Math.min(pes, 4) }),
};

/** Parallelizes a program, and runs the result on a system that suits the target. */
export async function runParallel(
  source,
  threads,
  target,
  { store = 'standalone', flags = '-O2', name = 'kernel', args = [] } = {},
) {
  const made = await parallelize(source, threads, target, name);
  const elf = await buildFiles({ 'main.c': made.text }, flags);
  return {
    ...made,
    run: simulate({ system: SYSTEMS[target](threads, store), elf, args, maxCycles: 2e7 }),
  };
}

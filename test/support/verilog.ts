import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { CATALOGUE } from '@core/catalogue';
import { Simulation } from '@core/machine/system/simulation';
import { DATA_BASE } from '@core/mechanisms/network/verilog/images';
import { exportHdl } from '@main/service/hdl/hdl';
import { scratch } from './guest';

/** More cases for the seeded comparisons, when hunting for a difference. */
export const EFFORT = Number(process.env.COREWRIGHT_VERILOG_EFFORT ?? 1);
const MAX_CYCLES = 100_000;

export function tool(command, args, cwd) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    timeout: 170_000,
  });
  return { status, output: stdout + stderr };
}

/** Writes a system's folder. `files` maps names to sources. */
export async function generate(system, files, { flags = '-O2', stack = 1024 } = {}) {
  const folder = scratch();
  const sources = files && Object.entries(files).map(([name, text]) => ({ name, text }));
  await exportHdl(system, sources && { files: sources, flags, stack }, folder);
  return folder;
}

const byArrival = (a, b) => a.issuedAt + a.latency - b.issuedAt - b.latency || a.target - b.target;

/** Runs a folder's test bench, and reads its report. */
export function icarus(folder, maxCycles = MAX_CYCLES) {
  const sources = readdirSync(folder).filter((name) => name.endsWith('.v'));
  const build = tool('iverilog', ['-g2005', '-Wall', '-o', 'system.vvp', ...sources], folder);
  expect(build).toEqual({ status: 0, output: '' });
  const run = tool('vvp', ['system.vvp', `+max_cycles=${maxCycles}`], folder);
  const records = (kind) =>
    [...run.output.matchAll(new RegExp(`^${kind} (.*)`, 'gm'))].map(([, fields]) =>
      Object.fromEntries(
        fields
          .split(' ')
          .map((field) => field.split('='))
          .map(([key, text]) => [key, isNaN(text) ? text : +text]),
      ),
    );
  const memoryOf = (pe) =>
    readFileSync(join(folder, `pe${pe}.final.hex`), 'utf8')
      .split('\n')
      .filter((line) => /^\w{8}$/.test(line));
  const count = readdirSync(folder).filter((name) => name.endsWith('.final.hex')).length;
  return {
    ...records('end')[0],
    output: run.output,
    processStatus: run.status,
    exitCodes: records('exit')
      .sort((a, b) => a.pe - b.pe)
      .map(({ code }) => code),
    transfers: records('transfer')
      .map(({ issued, ...rest }) => ({ ...rest, issuedAt: issued }))
      .sort(byArrival),
    memories: Array.from({ length: count }, (_, pe) => memoryOf(pe)),
  };
}

function corewright(system, folder, memoryWords, files) {
  const elf = readFileSync(join(folder, 'program.elf'));
  const simulation = new Simulation(CATALOGUE, { system, elf, files, maxCycles: MAX_CYCLES });
  const { statistics, pes } = simulation.parts.find((part) => part.instance.pes).instance;
  const transfers = [];
  let switchWait = 0;
  statistics.record = (transfer, latency) => {
    const { source, target, id, words, issuedAt } = transfer;
    transfers.push({ source, target, id, words, issuedAt, latency });
    switchWait += transfer.switchWait;
  };
  const { status, totalCycles } = simulation.advance(Infinity);
  const memories = pes.map(({ core }, pe) =>
    Array.from(new Uint32Array(core.space.peek(DATA_BASE, 4 * memoryWords[pe]).buffer), (word) =>
      word.toString(16).padStart(8, '0'),
    ),
  );
  return {
    status,
    cycles: totalCycles,
    exitCodes: pes.flatMap(({ kernel }) => kernel.exitCode ?? []),
    transfers: transfers.sort(byArrival),
    memories,
    contention: { switchWait, suspensions: statistics.counts.suspensions },
  };
}

/**
 * Runs a folder under Icarus and its executable in the simulator. They must agree on the ending, on
 * every transfer's cycles, and on every word of every data memory.
 */
export function expectAgreement(system, folder, files = []) {
  const hardware = icarus(folder);
  const simulated = corewright(
    system,
    folder,
    hardware.memories.map(({ length }) => length),
    files,
  );
  expect(hardware.transfers).toEqual(simulated.transfers);
  expect(hardware.status, hardware.output).toBe(simulated.status);
  expect(hardware.exitCodes).toEqual(simulated.exitCodes);
  expect(hardware.memories).toHaveLength(simulated.memories.length);
  const differences = hardware.memories.flatMap((memory, pe) => {
    expect(memory.length).toBeGreaterThanOrEqual(1024);
    const expected = simulated.memories[pe];
    return memory.flatMap((word, index) =>
      word === expected[index] ? [] : [`PE ${pe}, word ${index}: ${word}, not ${expected[index]}`],
    );
  });
  expect(differences.slice(0, 10)).toEqual([]);
  if (hardware.status === 'ok') expect(hardware.cycles).toBe(simulated.cycles);
  return { ...hardware, ...simulated.contention };
}

import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { messageOf } from '@core/common/errors';
import { conform } from '@core/common/json';
import { SIMULATOR_VERSION } from '@core/machine/system/simulation';
import { execute } from '../workers/execute';
import { pointSchema, type BatchResult } from './batch-files';
import { readBlob } from './read-blob';

/* Simulates one point of the batch folder that is the working directory. It needs only Node. */

async function run(hash: string): Promise<void> {
  const target = `results/${hash}.json`;
  if (existsSync(target)) return;
  const path = `points/${hash}.json`;
  const point = conform(pointSchema, JSON.parse(readFileSync(path, 'utf8')), path);
  if (point.simulator !== SIMULATOR_VERSION)
    throw new Error(`${path} was exported for another version of the simulator. Export again.`);
  const blob = (name: string): Buffer => readBlob('.', name);
  const files = point.files.map((file) => ({ name: file.name, bytes: blob(file.blob) }));
  const result = await execute({ ...point, files, elf: blob(point.elf), stdin: blob(point.stdin) });
  const written = result.files.map(({ name, bytes }) => ({
    name,
    base64: Buffer.from(bytes).toString('base64'),
  }));
  const record: BatchResult = { ...result, hash, elf: point.elf, files: written };
  const temporary = `${target}.${hostname()}.${process.pid}`;
  writeFileSync(temporary, JSON.stringify(record));
  renameSync(temporary, target);
}

run(process.argv[2]).catch((error: unknown) => {
  console.error(`corewright: ${messageOf(error)}`);
  process.exitCode = 2;
});

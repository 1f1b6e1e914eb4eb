import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { execute } from '../queue/execute';
import { pointSchema, type BatchResult } from './batch-files';

/* Simulates one point of the batch folder that is the working directory. It needs only Node. */

async function run(hash: string): Promise<void> {
  const target = `results/${hash}.json`;
  if (existsSync(target)) return;
  const point = pointSchema.parse(JSON.parse(readFileSync(`points/${hash}.json`, 'utf8')));
  const blob = (name: string): Buffer => readFileSync(`blobs/${name}`);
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

void run(process.argv[2]);

import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { skipReason } from './tools';

const mount = (folder, options) =>
  spawnSync('mount', ['-t', 'tmpfs', '-o', options, 'tmpfs', folder]).status === 0;

/** A real, small file system, which can be filled or made read-only. */
export function smallDisk() {
  const folder = mkdtempSync(join(tmpdir(), 'corewright-disk-'));
  if (!mount(folder, 'size=4m')) return rmdirSync(folder);
  const filler = join(folder, 'filler');
  return {
    folder,
    /** Leaves `free` bytes. */
    fill(free = 0) {
      const spare = join(folder, 'spare');
      writeFileSync(spare, Buffer.alloc(free));
      try {
        writeFileSync(filler, Buffer.alloc(5 << 20), { flag: 'a' });
      } catch (error) {
        if (error.code !== 'ENOSPC') throw error;
      }
      rmSync(spare);
    },
    empty: () => rmSync(filler),
    protect: () => execFileSync('mount', ['-o', 'remount,ro', folder]),
    remove() {
      execFileSync('umount', ['--lazy', folder]);
      rmdirSync(folder);
    },
  };
}

export function lacksDisks() {
  const disk = smallDisk();
  disk?.remove();
  return skipReason(disk, 'the right to mount a tmpfs', 'sudo npm test');
}

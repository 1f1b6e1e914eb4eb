import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { inlineMeanings } from './scripts/inline-meanings.mjs';

export default defineConfig({
  plugins: [inlineMeanings()],
  resolve: { alias: { '@core': resolve('src-core'), '@main': resolve('src-main') } },
  test: {
    include: ['test/**/*.test.ts'],
    // The default leaves a core idle, which on a small machine is half of them.
    maxWorkers: '100%',
    globalSetup: 'test/support/global-setup.ts',
    // A guard against hangs on a busy machine. No test measures speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});

import vue from '@vitejs/plugin-vue';
import { defineConfig } from 'electron-vite';
import { resolve } from 'node:path';

const alias = { '@core': resolve('src-core') };
// The targets are those of Electron 25, the oldest runtime that the tests use.
const output = {
  format: 'cjs',
  entryFileNames: '[name].js',
  chunkFileNames: '[name]-[hash].js',
} as const;

export default defineConfig({
  main: {
    resolve: { alias },
    build: {
      target: 'node18',
      rollupOptions: {
        input: {
          electron: 'src-main/electron/main.ts',
          cli: 'src-main/cli/main.ts',
          runner: 'src-main/service/batch/runner.ts',
          worker: 'src-main/service/queue/worker.ts',
        },
        output,
      },
    },
  },
  preload: {
    resolve: { alias },
    build: {
      target: 'node18',
      rollupOptions: { input: { preload: 'src-main/electron/preload.ts' }, output },
    },
  },
  renderer: {
    root: 'src-renderer',
    resolve: { alias },
    plugins: [vue()],
    build: {
      target: 'chrome114',
      minify: true,
      rollupOptions: { input: 'src-renderer/index.html' },
    },
  },
});

import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'test/e2e',
  // One at a time: the windows share a display and a clipboard, and the runs use every core.
  workers: 1,
  timeout: 240_000,
  expect: { timeout: 30_000 },
  reporter: 'list',
  forbidOnly: true,
  projects: [
    { name: 'electron' },
    // What is the same page in both hosts is driven in one.
    { name: 'chromium', testMatch: /(story|keyboard|workbench|experiment|saving)\.spec/ },
  ],
});

import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'test/e2e',
  // One test of each host at a time: Electron's windows share a display and a clipboard.
  workers: 2,
  timeout: 240_000,
  expect: { timeout: 30_000 },
  reporter: 'list',
  forbidOnly: true,
  projects: [
    {
      name: 'electron',
      workers: 1,
      testIgnore: /accelerators\.spec/,
      grepInvert: /a study opens as a new project/,
    },
    // What is the same page in both hosts is driven in one, so that both end at about the same time.
    {
      name: 'chromium',
      workers: 1,
      testMatch: /(accelerators|story|workbench|experiment|saving|undo)\.spec/,
    },
  ],
});

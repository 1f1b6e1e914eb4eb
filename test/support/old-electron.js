// Playwright reaches the main process through this, which the Node inside Electron 25 lacks.
process.getBuiltinModule ??= require;

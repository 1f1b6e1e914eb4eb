// `npm run golden`: records the golden results. It refuses a change without a new SIMULATOR_VERSION.
const { run, setUp } = require('./set-up');

setUp();
run('vitest', ['run', '--mode', 'golden', 'golden.test']);

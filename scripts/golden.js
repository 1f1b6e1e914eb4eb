// `npm run golden`: records the golden results, and the manual's table of claims. It refuses a changed
// result without a new SIMULATOR_VERSION.
const { run, setUp } = require('./set-up');

setUp();
run('vitest', ['run', '--mode', 'golden', 'golden.test']);
run('vitest', ['run', 'studies.test', '-t', 'every (claim|study)', '--update']);

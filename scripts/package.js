// `npm run package`: makes this platform's desktop packages. Arguments go to electron-builder.
const { join } = require('node:path');
const { modernNode } = require('../bin/modern-node');
const { prepare, run } = require('./set-up');

prepare({ packaging: true });
const builder = join('node_modules', 'electron-builder', 'cli.js');
process.env.NO_UPDATE_NOTIFIER = '1';
run(modernNode(), [builder, '--publish', 'never', ...process.argv.slice(2)], { shell: false });

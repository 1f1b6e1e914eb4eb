const { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { basename, dirname, join } = require('node:path');

/** A look at whether anybody is tracing: `this.trace?.`, `if (this.reporter)` and their kin. */
const HOOK =
  /\b(?:\w+\.)+(?:trace|lane|reporter)(?=\?\.)|(?<=if \()this\.(?:trace|reporter)(?=\))/g;

/** Copies the built command line with tracing's hooks made constant, so that V8 drops them. */
function withoutHooks(cli) {
  const copy = `${dirname(cli)}-without-hooks`;
  cpSync(dirname(cli), copy, { recursive: true });
  process.on('exit', () => rmSync(copy, { recursive: true }));
  let hooks = 0;
  for (const name of readdirSync(copy).filter((file) => file.endsWith('.js'))) {
    const text = readFileSync(join(copy, name), 'utf8');
    if (!text.includes('hasHitTable')) continue;
    hooks += text.match(HOOK)?.length ?? 0;
    writeFileSync(join(copy, name), text.replace(HOOK, '(void 0)'));
  }
  if (hooks === 0) throw new Error('No hooks of tracing were found in the build.');
  console.log(`${hooks} hooks taken out.`);
  return join(copy, basename(cli));
}

module.exports = { withoutHooks };

// npm runs this after `npm install` in a checkout, and before it packs one.
const { prepare } = require('./set-up');

// In a global install from git, npm links its temporary clone over the folder that it is filling.
const { _PACOTE_NO_PREPARE_: fromGit, npm_config_global, npm_config_install_links } = process.env;
if (fromGit && npm_config_global === 'true' && npm_config_install_links !== 'true') {
  console.error('To install Corewright globally from git, add --install-links to the command.');
  process.exit(1);
}
prepare();

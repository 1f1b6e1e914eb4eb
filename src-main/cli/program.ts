import { Command } from 'commander';
import { description, version } from '../../package.json';
import { addCatalogueCommands } from './catalogue-commands';
import { addRunCommands } from './run-command';
import { addServeCommand } from './serve-command';

export function makeCommandLine(): Command {
  const program = new Command('corewright')
    .description(description)
    .version(version)
    .exitOverride();
  addRunCommands(program);
  addCatalogueCommands(program);
  addServeCommand(program);
  return program;
}

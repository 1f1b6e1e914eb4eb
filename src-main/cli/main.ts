import { CommanderError } from 'commander';
import { InputError } from '@core/engine/errors';
import { codeOf, reasonOf } from '../service/host-files';
import { describeStoreFailure } from '../service/store/failures';
import { makeCommandLine } from './program';
import { REFUSED } from './terminal';

// A reader such as `head` may stop listening.
process.stdout.on('error', (error) => {
  if (codeOf(error) === 'EPIPE') process.exit();
  console.error(`corewright: Cannot write the output: ${reasonOf(error)}.`);
  process.exit(REFUSED);
});

makeCommandLine()
  .parseAsync()
  .catch((error: unknown) => {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : REFUSED;
      return;
    }
    const reason = error instanceof InputError ? error.message : describeStoreFailure(error);
    console.error(reason === undefined ? error : `corewright: ${reason}`);
    process.exitCode = reason === undefined ? 1 : REFUSED;
  });

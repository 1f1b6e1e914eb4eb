import type { Command } from 'commander';
import { serve } from '../serve/server';
import { userFolders } from '../service/host/locations';
import { Project } from '../service/store/project';
import { Workbench } from '../service/workbench';
import { spawnChildProcess } from '../service/workers/worker-pool';
import { wholeNumber } from './options';
import { withProject } from './project-work';

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('Offer the workbench in a browser on this machine')
    .argument('[project]', 'a project file to open or create; by default, the one last used')
    .option('--port <n>', 'the port; 0 picks a free one', wholeNumber('--port', 0, 65535), 0)
    .action(async (path: string | undefined, { port }: { port: number }) => {
      // A project that was asked for by name is refused if it is wrong, not replaced by a new one.
      if (path !== undefined)
        await withProject(Project.createIfAbsent(path) ?? new Project(path), () => undefined);
      const workbench = new Workbench(userFolders(), spawnChildProcess, path);
      const server = await serve(workbench, port).catch((error: unknown) => {
        workbench.close();
        throw error;
      });
      console.log(
        `Corewright is ready. Open this address in a browser, and press Ctrl+C here to stop:\n${server.url}`,
      );
      for (const signal of ['SIGINT', 'SIGTERM']) {
        process.once(signal, () => {
          server.close();
          workbench.close();
          process.exit(0);
        });
      }
    });
}

import { type Command } from 'commander';
import { parseName } from '../../system/runtime';

/** Started by the first client of a name. */
export function addServer(program: Command): void {
  program
    .command('server', { hidden: true })
    .argument('<name>')
    .action(async (name: string) => {
      const { runServer } = await import('../../server/server');
      await runServer(parseName(name));
      // It ends the process itself.
      await new Promise(() => undefined);
    });
}

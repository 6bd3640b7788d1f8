import { type Command } from 'commander';
import { configPath, loadConfig } from '../../config/file';
import { printConfig } from '../../config/parse';
import { printable } from '../../errors';
import { complain, print } from '../../system/print';

export function addConfig(program: Command): void {
  program
    .command('config')
    .description('print the settings in force as TOML')
    .option('--path', 'print where the settings file goes')
    .action(({ path }: { path?: true }) => {
      if (path) return print(`${printable(configPath(process.env))}\n`);
      const config = loadConfig(process.env);
      print(printConfig(config));
      config.problems.forEach(complain);
      if (config.problems.length > 0) process.exitCode = 1;
    });
}

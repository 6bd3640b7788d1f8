import { type Command } from 'commander';
import { addNameOption, flagsOf, nameOf } from '../options';
import { print } from '../../system/print';

export function addDoctor(program: Command): void {
  addNameOption(program.command('doctor').description('say what works here, and how to mend what does not'))
    .option('--keys', 'show what each key you press arrives as')
    .action(async ({ keys }: { keys?: true }, command: Command) => {
      if (keys) return (await import('../../doctor/keys')).showKeys();
      const findings = await (await import('../../doctor/checks')).examine(nameOf(flagsOf(command)));
      for (const { level, topic, text } of findings) print(`${level.padEnd(6)}${topic.padEnd(11)}${text}\n`);
      if (findings.some(({ level }) => level === 'fault')) process.exitCode = 1;
    });
}

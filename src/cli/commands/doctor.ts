import { type Command } from 'commander';
import type { Finding } from '../../doctor/checks';
import { printable } from '../../errors';
import { addNameOption, flagsOf, nameOf } from '../options';
import { print } from '../../system/print';
import { type Environment } from '../../system/proc';

async function findEarlierLines(env: Environment): Promise<Finding[]> {
  if (!env.HOME) return [];
  const places = new (await import('../setup/places')).Places(env.HOME, env);
  return (await places.filesWithEarlierLine('bash')).map((path) => ({
    level: 'note',
    topic: 'bash',
    text: `${printable(places.short(path))} has an earlier release's line, which copes less well with PROMPT_COMMAND; run 'ftoggle setup' again`,
  }));
}

export function addDoctor(program: Command): void {
  addNameOption(program.command('doctor').description('say what works here, and how to mend what does not'))
    .option('--keys', 'show what each key you press arrives as')
    .action(async ({ keys }: { keys?: true }, command: Command) => {
      if (keys) return (await import('../../doctor/keys')).showKeys();
      const findings = await (await import('../../doctor/checks')).examine(nameOf(flagsOf(command)));
      findings.push(...(await findEarlierLines(process.env as Environment)));
      for (const { level, topic, text } of findings) print(`${level.padEnd(6)}${topic.padEnd(11)}${text}\n`);
      if (findings.some(({ level }) => level === 'fault')) process.exitCode = 1;
    });
}

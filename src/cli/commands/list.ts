import { type Command } from 'commander';
import { type RunningWindow } from '../../client/windows';
import { printable } from '../../errors';
import { Runtime } from '../../system/runtime';
import { print } from '../../system/print';

const HEADER = ['NAME', 'STATE', 'JOB', 'DIRECTORY'];

/** A server of the first release tells no job or directory. */
function asJson({ name, status }: RunningWindow): object {
  const { visible = null, pid = null, job = null, cwd = null } = status ?? {};
  return { name, visible, pid, job, cwd };
}

function asRow({ name, status }: RunningWindow): string[] {
  const state = status === undefined ? 'no answer' : status.visible ? 'shown' : 'hidden';
  return [name, state, status?.job ?? '-', status?.cwd ?? '-'].map(printable);
}

function table(rows: readonly string[][]): string {
  const widths = HEADER.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const line = (row: string[]): string => row.map((cell, column) => cell.padEnd(widths[column]!)).join('  ');
  return rows.map((row) => `${line(row).trimEnd()}\n`).join('');
}

export function addList(program: Command): void {
  program
    .command('list')
    .description('list every window, with its job and directory')
    .option('--json', 'print it as JSON')
    .action(async ({ json }: { json?: true }) => {
      const { allWindows } = await import('../../client/windows');
      const windows = await allWindows(new Runtime());
      if (json) print(`${JSON.stringify(windows.map(asJson))}\n`);
      else if (windows.length > 0) print(table([HEADER, ...windows.map(asRow)]));
    });
}

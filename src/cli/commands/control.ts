/** The commands that ask a running server one thing. */

import { type Command } from 'commander';
import { enclosingWindow } from '../../client/enclosures';
import { quoted, UserError } from '../../errors';
import { type Answer } from '../../protocol/channel';
import { type ToServer } from '../../protocol/messages';
import { bytesFromText } from '../../system/bytes';
import { Runtime } from '../../system/runtime';
import { addNameOption, flagsOf, nameOf, nameOrOwn } from '../options';
import { print } from '../../system/print';

/** Returns undefined if the window is not running. */
async function tell(name: string, message: ToServer): Promise<Answer | undefined> {
  const { askServer } = await import('../../client/servers');
  return askServer(new Runtime(), name, message);
}

async function tellRunning(command: Command, message: ToServer): Promise<Answer> {
  const name = nameOf(flagsOf(command));
  const answer = await tell(name, message);
  if (answer) return answer;
  throw new UserError(`the window ${quoted(name)} is not running; show it once to start it`);
}

const define = (program: Command, name: string, description: string): Command =>
  addNameOption(program.command(name).description(description));

export function addHide(program: Command): void {
  define(program, 'hide', 'hide the window; its shell runs on').action(async (_, command: Command) => {
    await tell(nameOrOwn(flagsOf(command)), { type: 'hide' });
  });
}

/** The window that this runs in goes last, since this process ends with it. */
async function killAll(runtime: Runtime): Promise<void> {
  const { killServer } = await import('../../client/servers');
  const { allWindowNames } = await import('../../client/windows');
  const own = enclosingWindow();
  const others = allWindowNames(runtime).filter((name) => name !== own);
  const outcomes = await Promise.allSettled(others.map((name) => killServer(runtime, name)));
  if (own !== undefined) await killServer(runtime, own);
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}

export function addKill(program: Command): void {
  define(program, 'kill', "end the window's program and its server")
    .option('--all', 'end every window')
    .action(async ({ all }: { all?: true }, command: Command) => {
      const flags = flagsOf(command);
      if (all && flags.name !== undefined) throw new UserError('give --all or --name, not both');
      if (all) return killAll(new Runtime());
      const { killServer } = await import('../../client/servers');
      await killServer(new Runtime(), nameOrOwn(flags));
    });
}

export function addStatus(program: Command): void {
  define(program, 'status', 'say whether the window is running and shown, and where')
    .option('--json', 'print it as JSON')
    .action(async ({ json }: { json?: true }, command: Command) => {
      const answer = await tell(nameOf(flagsOf(command)), { type: 'status' });
      const { visible = false, pid = null, window = null } = answer?.type === 'status' ? answer : {};
      if (json) return print(`${JSON.stringify({ running: pid !== null, visible, pid, window })}\n`);
      const place = window ? `, ${window.width}x${window.height} at ${window.x},${window.y}` : '';
      print(
        pid === null ? 'not running\n' : `running, ${visible ? 'visible' : 'hidden'}, pid ${pid}${place}\n`,
      );
    });
}

export function addSend(program: Command): void {
  define(program, 'send', 'type text into the window')
    .argument('<text>', 'typed exactly as given')
    .option('--enter', 'press Enter after it')
    .action(async (text: string, { enter }: { enter?: true }, command: Command) => {
      await tellRunning(command, {
        type: 'send',
        bytes: bytesFromText(text + (enter ? '\r' : '')).toString('latin1'),
      });
    });
}

export function addCapture(program: Command): void {
  define(program, 'capture', "print the window's text")
    .option('--scrollback', 'begin with the lines that have scrolled off')
    .action(async ({ scrollback }: { scrollback?: true }, command: Command) => {
      print((await tellRunning(command, { type: 'capture', scrollback: scrollback ?? false })).output);
    });
}

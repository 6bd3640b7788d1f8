/** Starts a program on a new pty. */

import { closeSync } from 'node:fs';
import { constants } from 'node:os';
import { type Size } from '../core/rect';
import { ptyAddon } from './addon';
import { logged } from './attempt';
import { type Launch, plainLaunch } from './launch';
import { start, uninheritable } from './spawn';

export interface PtyChild {
  /** The master. */
  readonly fd: number;
  readonly pid: number;
  /** The path of the slave. */
  readonly pty: string;
}

type OnExit = (code: number, signal: number) => void;

const SAME_ACCOUNT = -1;

function fork(launch: Launch, { width, height }: Size, onExit: OnExit): PtyChild {
  const { command, env } = plainLaunch(launch);
  const [file, ...args] = command;
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  return ptyAddon().fork(
    file,
    args,
    variables,
    launch.cwd,
    width,
    height,
    SAME_ACCOUNT,
    SAME_ACCOUNT,
    true,
    '',
    onExit,
  );
}

/** node-pty's fork closes every other descriptor, so a program that gets some is started by Node. */
function spawn(launch: Launch, { width, height }: Size, onExit: OnExit): PtyChild {
  const { master, slave, pty } = ptyAddon().open(width, height);
  closeSync(slave);
  uninheritable.add(master);
  const { command, env } = plainLaunch(launch, pty);
  const streams = [0, 1, 2].map((fd) => (launch.passedStreams?.includes(fd) ? fd : 'ignore'));
  const child = start(command, streams, { cwd: launch.cwd, env, detached: true });
  child.on('error', logged('start a program'));
  child.on('exit', (code, signal) => onExit(code ?? 0, signal ? constants.signals[signal] : 0));
  if (child.pid === undefined) throw new Error('no process could be started');
  return { fd: master, pid: child.pid, pty };
}

export function startOnPty(launch: Launch, size: Size, onExit: OnExit): PtyChild {
  const ownUmask = launch.umask === undefined ? undefined : process.umask(launch.umask);
  try {
    return launch.passedStreams?.length ? spawn(launch, size, onExit) : fork(launch, size, onExit);
  } finally {
    if (ownUmask !== undefined) process.umask(ownUmask);
  }
}

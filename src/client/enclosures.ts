/** Which terminals a process sits in, and which of them ftoggle provides. Variables alone may be inherited. */

import { isWrapperTitle, runName, Variable, windowOfTitle } from '../protocol/addresses';
import {
  type Environment,
  processInfo,
  type ProcessInfo,
  terminalOf,
  terminalPath,
  titleOf,
} from '../system/proc';
import { isRaw } from '../system/termios';
import { settingsOf } from '../system/tty';

export interface Enclosure {
  readonly tty: string;
  /** The process that made the terminal. */
  readonly maker: number;
  /** Set if `maker` is a wrapper, or the server of a window. */
  readonly host?: { readonly kind: 'wrapper' } | { readonly kind: 'window'; readonly name: string };
}

/** Programs that start their shell before making their own terminal raw, so its mode tells nothing. */
const EARLY_STARTERS = ['mc', 'far2l'];
/** Multiplexers whose ptys are made by a daemon, which has no terminal to follow outwards. */
const DETACHING = /^(screen|zellij|dtach|abduco)/i;
const MAX_DEPTH = 8;

function hostOf(maker: number, env: Environment): Enclosure['host'] {
  const title = titleOf(maker) ?? '';
  const name = env[Variable.Window] === runName(maker) ? runName(maker) : windowOfTitle(title);
  if (name !== undefined) return { kind: 'window', name };
  // A short command line has no room for the whole title, so FTOGGLE_HOST also identifies a wrapper.
  return isWrapperTitle(title) || String(maker) === env[Variable.Host] ? { kind: 'wrapper' } : undefined;
}

/** The first of `pid` and its ancestors that has a controlling terminal other than `besides`. */
function ancestorOnTerminal(pid: number, besides: number): ProcessInfo | undefined {
  let info = processInfo(pid);
  while (info && (info.terminal === 0 || info.terminal === besides)) info = processInfo(info.parent);
  return info;
}

/** Whether `program` shows its pty on its own terminal, as `script` does and a terminal emulator does not. */
function drawsOnItsTerminal(program: ProcessInfo): boolean {
  if (program.foreground > 0 && program.foreground !== program.group) return false;
  if (EARLY_STARTERS.includes(program.name)) return true;
  const settings = settingsOf(terminalPath(program.terminal));
  // Another user's terminal cannot be looked at. That is what `su --pty` and sudo draw on.
  return settings === undefined || isRaw(settings);
}

/** The terminal of `pid`, then the one that it is drawn in, and so on outwards. */
export function enclosuresOf(pid: number, env: Environment): Enclosure[] {
  const enclosures: Enclosure[] = [];
  // After `su -c` a process has its terminal open, but only an ancestor has it as the controlling one.
  let inside = terminalOf(pid) && ancestorOnTerminal(pid, 0);
  while (inside && enclosures.length < MAX_DEPTH) {
    const maker = processInfo(inside.session)?.parent ?? 0;
    const host = hostOf(maker, env);
    enclosures.push({ tty: terminalPath(inside.terminal), maker, host });
    const outside = host?.kind === 'window' ? undefined : ancestorOnTerminal(maker, inside.terminal);
    inside = outside && (host || drawsOnItsTerminal(outside)) ? outside : undefined;
  }
  return enclosures;
}

export function isMadeByDaemon({ maker }: Enclosure): boolean {
  return DETACHING.test(processInfo(maker)?.name ?? '');
}

/** The name of the window that this process runs in. */
export function enclosingWindow(): string | undefined {
  const name = process.env[Variable.Window];
  if (name === undefined) return undefined;
  const host = enclosuresOf(process.pid, { [Variable.Window]: name }).at(-1)?.host;
  return host?.kind === 'window' ? host.name : undefined;
}

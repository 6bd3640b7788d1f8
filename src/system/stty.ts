/** The terminal settings that Node has no calls for, by way of `stty` and Perl. */

import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync } from 'node:fs';
import { PEER_MS } from '../constants';
import { type Size } from '../core/rect';
import { describe, UserError } from '../errors';
import { attempt } from './attempt';
import { findTool } from './spawn';
import { openOwnTerminal } from './tty';

/** TIOCGWINSZ, printing ws_xpixel and ws_ypixel. */
const PIXELS_IN_PERL = 'ioctl(STDIN, 0x5413, $s = "\\0" x 8) and print join " ", (unpack "S4", $s)[2, 3]';

export function requireStty(): string {
  const stty = findTool('stty');
  if (!stty) throw new UserError("the wrapper needs 'stty', which was not found");
  return stty;
}

/** Without O_NONBLOCK, a serial line would wait for its carrier. */
const openDevice = (path: string): number =>
  openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);

/** Runs a program on the terminal `fd`, closes that, and returns what the program printed. */
function runOn(fd: number, program: string, args: readonly string[]): string {
  const result = spawnSync(program, args, { stdio: [fd, 'pipe', 'pipe'], env: {}, timeout: PEER_MS });
  closeSync(fd);
  if (result.status === 0) return result.stdout.toString();
  const reason = result.error ? describe(result.error) : result.stderr.toString().trim();
  throw new UserError(`cannot set up the terminal: ${reason}`);
}

function flagsOf(path: string): string[] {
  const printed = attempt("read a terminal's settings", () => runOn(openDevice(path), requireStty(), ['-a']));
  return (printed ?? '').split(/\s+/);
}

/** Whether the terminal gathers input into lines, as it does unless a program has made it raw. */
export const isCanonical = (path: string): boolean => flagsOf(path).includes('icanon');

/** bash's `read -n` makes its terminal raw too, but only readline turns off `icrnl`, so both are checked. */
export function isReadByReadline(path: string): boolean {
  const flags = flagsOf(path);
  return flags.includes('-icanon') && flags.includes('-icrnl');
}

/** A terminal's size in pixels, where it is known and Perl is there to ask. */
function askPixels(open: () => number): Size | undefined {
  const perl = findTool('perl');
  const printed =
    perl && attempt("ask a terminal's pixel size", () => runOn(open(), perl, ['-e', PIXELS_IN_PERL]));
  const [width, height] = (printed ?? '').split(' ').map(Number);
  return width && height ? { width, height } : undefined;
}

export const pixelsOf = (path: string): Size | undefined => askPixels(() => openDevice(path));

/** The settings of this process's own terminal. */
export class TerminalSettings {
  /** The settings to restore, as `stty -g` prints them. */
  readonly original: string;
  private readonly stty = requireStty();

  constructor(
    private readonly path: string,
    original?: string,
  ) {
    this.original = original || this.run(this.stty, '-g').trim();
  }

  /** Node's own raw mode leaves output processing on, which would turn CR LF into CR CR LF. */
  makeRaw(): void {
    attempt('make the terminal raw', () => this.run(this.stty, 'raw', '-echo', '-iexten'));
  }

  restore(): void {
    attempt("restore the terminal's settings", () => this.run(this.stty, this.original));
  }

  pixels(): Size | undefined {
    return askPixels(() => openOwnTerminal(this.path, openDevice));
  }

  private run(program: string, ...args: string[]): string {
    return runOn(openOwnTerminal(this.path, openDevice), program, args);
  }
}

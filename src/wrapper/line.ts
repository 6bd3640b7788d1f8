/** The terminal settings that Node has no calls for, by way of `stty` and Perl. */

import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync } from 'node:fs';
import { type Size } from '../core/rect';
import { UserError } from '../errors';
import { attempt } from '../system/attempt';
import { softLimitOf } from '../system/limits';
import { type Environment } from '../system/proc';
import { type Launch } from '../system/pty';
import { DEFAULT_PATH, findProgram } from '../system/spawn';
import { openOwnTerminal } from '../system/tty';

/** TIOCGWINSZ, printing ws_xpixel and ws_ypixel. */
const PIXELS_IN_PERL = 'ioctl(STDIN, 0x5413, $s = "\\0" x 8) and print join " ", (unpack "S4", $s)[2, 3]';

const tool = (name: string): string | undefined =>
  findProgram(name, { PATH: DEFAULT_PATH }) ?? findProgram(name, process.env);

export function requireStty(): string {
  const stty = tool('stty');
  if (!stty) throw new UserError("the wrapper needs 'stty', which was not found");
  return stty;
}

/** The real terminal's line discipline. */
export class Line {
  private readonly stty = requireStty();
  private readonly perl = tool('perl');
  /** As `stty -g` prints them. */
  private readonly original: string;

  constructor(private readonly path: string) {
    this.original = this.run(this.stty, '-g').trim();
  }

  /** Node's own raw mode leaves output processing on, which would turn CR LF into CR CR LF. */
  makeRaw(): void {
    this.run(this.stty, 'raw', '-echo', '-iexten');
  }

  restore(): void {
    attempt("restore the terminal's settings", () => this.run(this.stty, this.original));
  }

  /** The window's size in pixels, where it is known and Perl is there to ask. */
  pixels(): Size | undefined {
    const printed = attempt(
      "ask the terminal's pixel size",
      () => this.perl && this.run(this.perl, '-e', PIXELS_IN_PERL),
    );
    const [width, height] = (printed ?? '').split(' ').map(Number);
    return width && height ? { width, height } : undefined;
  }

  /** `launch`, made to begin with the settings the real terminal had. */
  inheriting(launch: Launch, givenBy: number): Launch {
    // Node raises its own limit on open files as it starts, so the one it was given is the parent's.
    const limit = softLimitOf(givenBy, 'open files');
    const script = `{ "$0" "$1"; ${limit !== Infinity ? `ulimit -Sn ${limit};` : ''} } 2>/dev/null; shift; exec "$@"`;
    const command = [...withOddVariables(launch.env), ...launch.command];
    return { ...launch, command: ['/bin/sh', '-c', script, this.stty, this.original, ...command] };
  }

  private run(program: string, ...args: string[]): string {
    const fd = openOwnTerminal(this.path, (path) => openSync(path, constants.O_RDWR | constants.O_NOCTTY));
    const { status, stdout, stderr } = spawnSync(program, args, { stdio: [fd, 'pipe', 'pipe'], env: {} });
    closeSync(fd);
    if (status !== 0) throw new UserError(`cannot set up the terminal: ${String(stderr).trim()}`);
    return stdout.toString();
  }
}

/** `sh` drops variables whose names it could not use, such as bash's exported functions. */
function withOddVariables(env: Environment): string[] {
  const odd = Object.entries(env).filter(([name]) => !/^[A-Za-z_]\w*$/.test(name));
  return odd.length > 0 ? ['/usr/bin/env', '--', ...odd.map(([name, value]) => `${name}=${value}`)] : [];
}

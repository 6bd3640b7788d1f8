import assert from 'node:assert';
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { pause } from '../../src/system/pause';
import { type Home, type Status } from './home';
import { type Cell } from './keys';
import { eventually } from './poll';

const SCREEN = { width: 1300, height: 860 };
/** Offsets in an XWD file, which is how Xvfb shares its pixels. */
const XWD = { headerSize: 0, colorCount: 76, bytesPerColor: 12 };
/** Longer than a terminal takes to draw what it has read. */
const STILL_MS = 400;

async function stop(child: ChildProcess): Promise<void> {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill();
  await once(child, 'exit');
}

/** A real terminal, alone at the top left of a private X server, driven by real key and mouse events. */
export class Desktop {
  /** The terminal's size in pixels. */
  size = { width: 0, height: 0 };
  private cell = { width: 0, height: 0 };
  private window = 'root';
  private terminal: ChildProcess | undefined;

  private constructor(private readonly home: Home) {}

  static async start(home: Home): Promise<Desktop> {
    const geometry = `${SCREEN.width}x${SCREEN.height}x24`;
    const options = ['-displayfd', '1', '-nolisten', 'tcp', '-noreset', '-nocursor', '-fbdir', home.dir];
    const server = spawn('Xvfb', [...options, '-screen', '0', geometry], {
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    const desktop = new Desktop(home);
    home.cleanups.push(
      () => stop(server),
      () => desktop.closeTerminal(),
    );
    home.env.DISPLAY = `:${parseInt(String(await once(server.stdout, 'data')))}`;
    Object.assign(home.env, {
      LIBGL_ALWAYS_SOFTWARE: '1',
      NO_AT_BRIDGE: '1',
      DBUS_SESSION_BUS_ADDRESS: 'disabled:',
    });
    // Each terminal says for itself what it is.
    delete home.env.COLORTERM;
    return desktop;
  }

  /** `command` must run a shell that writes the terminal's `stty size` to ~/size. */
  async openTerminal([program = '', ...args]: string[]): Promise<void> {
    const { home } = this;
    home.write('size', '');
    this.terminal = spawn(program, args, { env: home.env, cwd: home.dir, stdio: 'ignore' });
    await eventually(() => assert.match(home.read('size'), /\d+ \d+\n/), 60_000);
    const window = (await this.xdo('search', '--sync', '--onlyvisible', '--class', program))
      .trim()
      .split('\n')
      .at(-1)!;
    const where = await this.xdo(
      'windowmove',
      window,
      0,
      0,
      'windowfocus',
      '--sync',
      window,
      'getwindowgeometry',
      window,
    );
    const [width = 0, height = 0] = /Geometry: (\d+)x(\d+)/.exec(where)!.slice(1).map(Number);
    const [rows = 1, columns = 1] = home.read('size').split(' ').map(Number);
    this.window = window;
    this.size = { width, height };
    this.cell = { width: Math.floor(width / columns), height: Math.floor(height / rows) };
    await this.xdo(...this.pointAt(columns - 1, 0));
  }

  async closeTerminal(): Promise<void> {
    if (this.terminal) await stop(this.terminal);
  }

  async xdo(...args: (string | number)[]): Promise<string> {
    return (await this.home.run('xdotool', args.map(String))).stdout;
  }

  type(text: string, msPerKey = 8): Promise<string> {
    return this.xdo('type', '--delay', msPerKey, text);
  }

  press(...keys: string[]): Promise<string> {
    return this.xdo('key', '--delay', 40, ...keys);
  }

  /** From one cell to another, in a straight line of `steps` moves. */
  drag([x, y]: Cell, [toX, toY]: Cell, steps = 2): Promise<string> {
    const along = (from: number, to: number, step: number): number =>
      Math.floor(from + ((to - from) * (step + 1)) / steps);
    const path = Array.from({ length: steps }, (_, step) =>
      this.pointAt(along(x, toX, step), along(y, toY, step)),
    );
    const actions = [['mousedown', 1], ...path, ['mouseup', 1]];
    return this.xdo(...this.pointAt(x, y), ...actions.flatMap((action) => ['sleep', 0.08, ...action]));
  }

  /** The whole screen, as an XWD file. */
  screenshot(): Buffer {
    return readFileSync(this.framebuffer);
  }

  /** Four bytes a pixel: blue, green, red, and one unused. */
  pixels(): Buffer {
    const file = this.screenshot();
    return file.subarray(
      file.readUInt32BE(XWD.headerSize) + file.readUInt32BE(XWD.colorCount) * XWD.bytesPerColor,
    );
  }

  /** The pixels, once they have stopped changing. */
  still(): Promise<Buffer> {
    return eventually(async () => {
      const before = this.pixels();
      await pause(STILL_MS);
      assert.equal(this.differences(before), 0);
      return before;
    });
  }

  /** How many pixels are no longer as in `before`. */
  differences(before: Buffer): number {
    const now = this.pixels();
    let count = 0;
    for (let at = 0; at < now.length; at += 4)
      if (now.readUIntLE(at, 3) !== before.readUIntLE(at, 3)) count++;
    return count;
  }

  /** The cells that hold the pixels for which `matches` is true, as one rectangle. A cell's first `slack` pixels are left out. */
  boundsOf(matches: (red: number, green: number, blue: number) => boolean, slack = 0): Status['window'] {
    const pixels = this.pixels();
    const [columns, rows] = [new Set<number>(), new Set<number>()];
    for (let at = 0; at < pixels.length; at += 4) {
      if (!matches(pixels[at + 2]!, pixels[at + 1]!, pixels[at]!)) continue;
      const [left, top] = [(at / 4) % SCREEN.width, Math.floor(at / 4 / SCREEN.width)];
      if (left % this.cell.width < slack || top % this.cell.height < slack) continue;
      columns.add(Math.floor(left / this.cell.width));
      rows.add(Math.floor(top / this.cell.height));
    }
    const [x, y] = [Math.min(...columns), Math.min(...rows)];
    return { x, y, width: Math.max(...columns) - x + 1, height: Math.max(...rows) - y + 1 };
  }

  /** The terminal's window, as a PNG file. It needs ImageMagick. */
  async photograph(path: string): Promise<void> {
    await this.home.run('import', ['-window', this.window, '-strip', path]);
  }

  private get framebuffer(): string {
    return this.home.path('Xvfb_screen0');
  }

  private pointAt(x: number, y: number): (string | number)[] {
    return ['mousemove', Math.round((x + 0.5) * this.cell.width), Math.round((y + 0.5) * this.cell.height)];
  }
}

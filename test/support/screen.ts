import { type Home } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';

export const rect = (x: number, y: number, width: number, height: number) => ({ x, y, width, height });
export type Box = ReturnType<typeof rect>;
/** 80% of 100 × 30, centred. */
export const DEFAULT_BOX = rect(10, 3, 80, 24);

function findBox(grid: string[][]): Box | undefined {
  const y = grid.findIndex((row) => row.includes('╭'));
  const bottom = grid.findLastIndex((row) => row.includes('╯'));
  if (y < 0 || bottom <= y) return undefined;
  const [x, right] = [grid[y].indexOf('╭'), grid[bottom].lastIndexOf('╯')];
  const hasSides = grid.slice(y + 1, bottom).every((row) => row[x] === '│' && row[right] === '│');
  const isWhole = hasSides && grid[y][right] === '╮' && grid[bottom][x] === '╰';
  return isWhole ? rect(x, y, right - x + 1, bottom - y + 1) : undefined;
}

export const textOf = (grid: string[][]) =>
  grid
    .map((row) => row.join('').trimEnd())
    .join('\n')
    .trimEnd();

/** Counted over all terminals, which may share a home. */
let syncs = 0;

/** What a person at a terminal can do and see. */
export abstract class Screen {
  constructor(readonly home: Home) {}

  abstract send(keys: string | Buffer): void | Promise<void>;
  /** One string a cell; empty for the right half of a wide character. */
  abstract grid(): string[][] | Promise<string[][]>;

  async text() {
    return textOf(await this.grid());
  }

  /** The window's text, or nothing if no whole window shows. */
  async inside() {
    const grid = await this.grid();
    const box = findBox(grid);
    const rows = box ? grid.slice(box.y + 1, box.y + box.height - 1) : [];
    return textOf(rows.map((row) => row.slice(box!.x + 1, box!.x + box!.width - 1)));
  }

  enter(line: string) {
    return this.send(`${line}\r`);
  }

  see(expected: string | RegExp) {
    return eventually(async () => expect(await this.text()).toMatch(expected));
  }

  seeInside(expected: string | RegExp) {
    return eventually(async () => expect(await this.inside()).toMatch(expected));
  }

  seeWindow(expected?: Box) {
    return eventually(async () => {
      const box = findBox(await this.grid());
      if (!box) throw new Error(`No whole window on this screen:\n${await this.text()}`);
      expect(box).toEqual(expected ?? box);
      return box;
    });
  }

  seeNoWindow() {
    return eventually(async () => expect(await this.text()).not.toMatch(/[╭╮╰╯]/));
  }

  /** Shows the window and waits for its prompt. */
  async open(keys = 'ftoggle\r') {
    await this.send(keys);
    await this.seeInside(/^\$/m);
    return this.seeWindow();
  }

  async hide() {
    await this.send(F12);
    await this.seeNoWindow();
  }

  /** Runs a line in whichever shell has the focus, and waits until it is done. */
  async run(line: string) {
    const mark = `done${++syncs}`;
    await this.enter(`${line}; touch ~/${mark}`);
    await eventually(() => expect(this.home.has(mark)).toBe(true));
  }

  /** Starts a program that prints `setup` and then keeps its raw input, for `expectInput`. */
  async record(setup = '', file = 'got') {
    this.home.write(`${file}.setup`, `${setup}\x1b[99H<${file}>`);
    await this.enter(`stty raw -echo; cat ~/${file}.setup; cat > ~/${file}`);
    await this.see(`<${file}>`);
  }

  expectInput(expected: string | RegExp, file = 'got') {
    return eventually(() => {
      const got = this.home.read(file);
      if (typeof expected === 'string') expect(got).toBe(expected);
      else expect(got).toMatch(expected);
    });
  }
}

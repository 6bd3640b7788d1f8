import { type Home } from '../../scripts/rig/home';
import { type Options, Terminal } from './terminal';

const KNOWN_MODES = [
  1, 5, 6, 7, 12, 25, 66, 1000, 1002, 1003, 1004, 1005, 1006, 1007, 1049, 2004, 2026, 9001,
];
const MOUSE_MODES = [1000, 1002, 1003];

/**
 * Windows Terminal behind ConPTY, as microsoft/terminal's adaptDispatch.cpp and terminalInput.cpp have it. xterm.js
 * keeps the screen, and this class the modes and answers in which the two differ.
 */
export class WindowsTerminal extends Terminal {
  /** As the program set them, which is what ConPTY goes by when it passes input on. */
  readonly modes = new Set([7, 25, 1007]);
  /** One value. Each screen's stack holds the values from before each push. */
  kittyFlags = 0;
  clipboard = '';
  private readonly stacks = { main: [] as number[], alternate: [] as number[] };
  private cursorShape = 5;

  constructor(home: Home, options: Options = {}) {
    super(home, { ...options, env: { WT_SESSION: 'model', COLORTERM: '', ...options.env } });
    const { parser } = this.xterm;
    const csi = (
      id: Parameters<typeof parser.registerCsiHandler>[0],
      act: (values: number[]) => unknown,
      isLast = true,
    ) =>
      parser.registerCsiHandler(id, (values) => {
        act(values as number[]);
        return isLast;
      });
    csi({ final: 'c' }, () => this.answer('\x1b[?61;4;6;7;14;21;22;23;24;28;32;42;52c'));
    csi({ final: 't' }, ([what]) => what === 16 && this.answer('\x1b[6;20;10t'));
    csi({ prefix: '?', final: 'h' }, (modes) => modes.forEach((mode) => this.setMode(mode, true)), false);
    csi({ prefix: '?', final: 'l' }, (modes) => modes.forEach((mode) => this.setMode(mode, false)), false);
    csi({ prefix: '?', intermediates: '$', final: 'p' }, ([mode]) =>
      this.answer(`\x1b[?${mode};${this.stateOf(mode)}$y`),
    );
    csi({ intermediates: ' ', final: 'q' }, ([shape]) => (this.cursorShape = shape || 5));
    csi({ prefix: '?', final: 'u' }, () => this.answer(`\x1b[?${this.kittyFlags}u`));
    csi({ prefix: '=', final: 'u' }, ([flags]) => (this.kittyFlags = flags));
    csi({ prefix: '>', final: 'u' }, ([flags]) => {
      this.stack.push(this.kittyFlags);
      this.kittyFlags = flags;
    });
    csi({ prefix: '<', final: 'u' }, () => {
      const earlier = this.stack.pop() ?? 0;
      this.kittyFlags = this.stack.length > 0 ? earlier : 0;
    });
    parser.registerDcsHandler({ intermediates: '$', final: 'q' }, (setting) => {
      if (setting === ' q') this.answer(`\x1bP1$r${this.cursorShape} q\x1b\\`);
      return setting === ' q';
    });
    // Its answers end with ST, however the question did.
    for (const code of [4, 10, 11, 12]) {
      parser.registerOscHandler(code, (data) => {
        if (data.endsWith('?')) this.answer(`\x1b]${code};${data.slice(0, -1)}rgb:0c0c/0c0c/0c0c\x1b\\`);
        return true;
      });
    }
    // It heeds no target, and answers no read.
    parser.registerOscHandler(52, (data) => {
      if (!data.endsWith('?')) this.clipboard = Buffer.from(data.split(';')[1], 'base64').toString();
      return true;
    });
  }

  /** Alt+Tab away, and back. */
  switchAway() {
    if (this.modes.has(1004)) this.send('\x1b[O\x1b[I');
  }

  private get stack() {
    return this.stacks[this.modes.has(1049) ? 'alternate' : 'main'];
  }

  /** ConPTY keeps focus reports and win32-input on in the terminal, which is what answers. */
  private stateOf(mode: number) {
    if (!KNOWN_MODES.includes(mode)) return 0;
    return mode === 1004 || mode === 9001 || this.modes.has(mode) ? 1 : 2;
  }

  private setMode(mode: number, on: boolean) {
    if (mode === 1049 && this.modes.has(mode) !== on) {
      this.stacks.alternate = [];
      this.kittyFlags = on ? 0 : (this.stacks.main.at(-1) ?? 0);
    }
    if (MOUSE_MODES.includes(mode)) for (const each of MOUSE_MODES) this.modes.delete(each);
    if (on) this.modes.add(mode);
    else this.modes.delete(mode);
  }
}

import { Terminal as Xterm } from '@xterm/headless';
import { type Home } from '../../scripts/rig/home';
import { eventually } from '../../scripts/rig/poll';
import { type PtyOptions, PtySession } from '../../scripts/rig/pty-session';
import { Screen } from './screen';

export interface Options extends PtyOptions {
  /** It has the kitty keyboard protocol, and reports its colours and cell size. */
  rich?: boolean;
}

/** A stock xterm.js on a real pty. It shares none of the product's emulator code but the library. */
export class Terminal extends Screen {
  readonly xterm: Xterm;
  private readonly session: PtySession;
  /** Every byte it was sent, as latin1. */
  output = '';
  /** While set, its answers to queries collect here and are not sent. */
  withheld: string[] | undefined;

  constructor(home: Home, options: Options = {}) {
    super(home);
    const { columns = 100, rows = 30, rich } = options;
    const size = { cols: columns, rows };
    this.xterm = new Xterm({
      ...size,
      scrollback: 50_000,
      allowProposedApi: true,
      logLevel: 'off',
      vtExtensions: { kittyKeyboard: rich },
      windowOptions: { getCellSizePixels: true },
    });
    this.session = new PtySession(home, options, (data) => {
      this.output += data.toString('latin1');
      this.xterm.write(data);
    });
    this.xterm.onData((answer) => this.answer(answer));
    if (rich) this.reportColours();
  }

  /** One that has reached its first prompt. */
  static async start(home: Home, options?: Options) {
    const terminal = new Terminal(home, options);
    await terminal.see(/^\$/m);
    return terminal;
  }

  static wrapped(home: Home, options?: Options) {
    return Terminal.start(home, { command: ['ftoggle', 'wrap'], ...options });
  }

  /** One with the window up, from a plain shell. */
  static async opened(home: Home, options?: Options) {
    const terminal = await Terminal.start(home, options);
    await terminal.open();
    return terminal;
  }

  get pty() {
    return this.session.pty;
  }

  get exit() {
    return this.session.exit;
  }

  send(keys: string | Buffer) {
    this.session.send(keys);
  }

  resize(columns: number, rows: number) {
    this.xterm.resize(columns, rows);
    this.pty.resize(columns, rows);
  }

  cell(x: number, y: number) {
    const { active } = this.xterm.buffer;
    return active.getLine(active.baseY + y)!.getCell(x)!;
  }

  grid() {
    return Array.from({ length: this.xterm.rows }, (_, y) =>
      Array.from({ length: this.xterm.cols }, (_, x) => {
        const cell = this.cell(x, y);
        return cell.getWidth() === 0 ? '' : cell.getChars() || ' ';
      }),
    );
  }

  /** The main screen with its scrollback. */
  history() {
    const { normal } = this.xterm.buffer;
    return Array.from({ length: normal.length }, (_, y) => normal.getLine(y)!.translateToString(true)).join(
      '\n',
    );
  }

  /** All that a program could leave changed. */
  state() {
    const { type, cursorX, cursorY } = this.xterm.buffer.active;
    const { coreService, mouseStateService, buffer, _inputHandler } = this.xterm['_core'];
    const { flags, mainFlags, altFlags, mainStack, altStack } = coreService.kittyKeyboard;
    const { fg, bg } = _inputHandler.getAttrData();
    return {
      ...this.xterm.modes,
      type,
      cursor: [
        cursorX,
        cursorY,
        coreService.decPrivateModes.cursorStyle ?? 'block',
        coreService.isCursorHidden,
      ],
      kitty: [flags, type === 'normal' ? altFlags : mainFlags, mainStack.length, altStack.length],
      mouseEncoding: mouseStateService.activeEncoding,
      margins: [buffer.scrollTop, buffer.scrollBottom],
      pen: [fg, bg],
    };
  }

  /** The text, colours and attributes of every cell. */
  picture() {
    return this.grid().map((row, y) =>
      row
        .map((text, x) => {
          const cell = this.cell(x, y);
          const flags = [cell.isBold(), cell.isItalic(), cell.isUnderline(), cell.isInverse(), cell.isDim()];
          const style = `${cell.getFgColor()},${cell.getBgColor()},${flags.map(Boolean).map(Number).join('')}`;
          return style === '-1,-1,00000' ? text : `{${text}:${style}}`;
        })
        .join('')
        .trimEnd(),
    );
  }

  seeOutput(expected: string | RegExp) {
    return eventually(() => expect(this.output).toMatch(expected));
  }

  seeState(expected: object) {
    return eventually(() => expect(this.state()).toMatchObject(expected));
  }

  close() {
    return this.session.close();
  }

  answer(text: string) {
    if (this.withheld) this.withheld.push(text);
    else this.send(text);
  }

  private reportColours() {
    const { parser } = this.xterm;
    const reply = (text: string) => {
      this.answer(text);
      return true;
    };
    parser.registerOscHandler(10, () => reply('\x1b]10;rgb:1111/2222/3333\x1b\\'));
    parser.registerOscHandler(11, () => reply('\x1b]11;rgb:fafa/f0f0/e0e0\x07'));
    parser.registerOscHandler(4, (data) => reply(`\x1b]4;${parseInt(data)};rgb:abcd/0000/0000\x1b\\`));
    parser.registerOscHandler(52, (data) => data.endsWith('?') && reply('\x1b]52;c;c2VjcmV0\x07'));
    parser.registerCsiHandler({ final: 't' }, ([what]) => what === 16 && reply('\x1b[6;20;9t'));
  }
}

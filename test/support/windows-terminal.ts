import { Decoder } from 'sixel/lib/Decoder';
import { type Home } from '../../scripts/rig/home';
import { type Options, Terminal } from './terminal';
import { COLOR_CODES, ColorTable } from './windows-terminal-colors';

/** Whatever the font, it reports this cell, and scales a sixel as if that were true. */
const CELL = { width: 10, height: 20 };
/** Stands for a cell with a sixel's pixels. Text, an erase or a scroll does to it what it does to them. */
export const PIXELS = '▒';

const ANSI_MODES = [4, 20];
const MOUSE_MODES = [1000, 1002, 1003];
const MOUSE_ENCODINGS = [1005, 1006];
const PRIVATE_MODES = [
  ...[1, 2, 3, 5, 6, 7, 8, 12, 25, 40, 64, 66, 67, 69, 80, 117, 1004, 1007, 1049, 2004, 2026, 9001],
  ...MOUSE_MODES,
  ...MOUSE_ENCODINGS,
];
export const POWER_ON_MODES = [2, 7, 8, 12, 25, 64, 1007];
/** ConPTY turns focus reports and win32-input back on in the terminal. Grapheme clusters are permanent. */
const FIXED_STATES = { 1004: 1, 9001: 1, 2027: 3 };
const BLINKING_BAR = 5;
/** What SGR 59 leaves in xterm.js. */
const RESET_UNDERLINE_COLOR = 0x3ffffff;

const csi = (body: string) => `\x1b[${body}`;
const dcs = (body: string) => `\x1bP${body}\x1b\\`;
const ATTRIBUTES = csi('?61;4;6;7;14;21;22;23;24;28;32;42;52c');

/** By the first parameter, which is 0 if it is left out. Any other gets no answer. */
type Answers = Record<number, string>;

/** As `?$p` names `CSI ? … $ p`. */
function identify(name: string) {
  const [, prefix, intermediates, final] = /^([<-?]?)([ -/]*)(.)$/.exec(name)!;
  return { prefix, intermediates, final };
}

/**
 * Windows Terminal with its default settings, behind ConPTY, as microsoft/terminal's adaptDispatch.cpp,
 * SixelParser.cpp and terminalInput.cpp have it. xterm.js keeps the screen and says nothing: a query that is not
 * here gets no answer, like XTVERSION, XTSMGRAPHICS, XTGETTCAP, XTQMODKEYS, the theme and kitty's graphics.
 * ConPTY answers nothing itself, and passes these on unchanged.
 */
export class WindowsTerminal extends Terminal {
  /** The private modes as the program set them, which is what ConPTY goes by when it passes input on. */
  readonly modes = new Set(POWER_ON_MODES);
  /** One value. Each screen's stack holds the values from before each push. */
  kittyFlags = 0;
  clipboard = '';
  /** Each sixel that it was sent: its first cell, its size in pixels, and the colour registers that it set. */
  readonly sixels: { x: number; y: number; width: number; height: number; registers: number[] }[] = [];
  private readonly ansiModes = new Set<number>();
  private readonly stacks = { main: [] as number[], alternate: [] as number[] };
  private readonly colors = new ColorTable();
  /** DECSCUSR's number for the blinking form. Mode 12 says whether it does blink. */
  private cursorShape = BLINKING_BAR;

  constructor(home: Home, options: Options = {}) {
    super(home, { ...options, env: { WT_SESSION: 'model', COLORTERM: '', ...options.env } });
    this.xterm.options.disableStdin = true;
    // Without these, xterm.js keeps a window report from every handler.
    this.xterm.options.windowOptions = {
      getWinSizePixels: true,
      getCellSizePixels: true,
      getWinSizeChars: true,
    };
    this.answerQueries();
    this.followModes();
    this.followKittyFlags();
    this.followOscs();
    this.xterm.parser.registerDcsHandler({ final: 'q' }, (data, [aspect]) => {
      this.drawSixel(data, Number(aspect));
      return true;
    });
  }

  /** Alt+Tab away, and back. */
  switchAway() {
    if (this.modes.has(1004)) this.send('\x1b[O\x1b[I');
  }

  private get core() {
    return this.xterm['_core'];
  }

  private get stack() {
    return this.stacks[this.modes.has(1049) ? 'alternate' : 'main'];
  }

  /** The rare DEC reports give the pages, margins at the sides, macros and character sets as at power-on. */
  private csiQueries(): Record<string, (values: number[]) => Answers | string> {
    const { cols, rows } = this.xterm;
    return {
      // DA1, DA2, DA3 and DECREQTPARM
      c: () => ({ 0: ATTRIBUTES }),
      '>c': () => ({ 0: csi('>0;10;1c') }),
      '=c': () => ({ 0: dcs('!|00000000') }),
      x: () => ({ 0: csi('2;1;1;128;128;1;0x'), 1: csi('3;1;1;128;128;1;0x') }),
      // DSR
      n: () => ({ 5: csi('0n'), 6: csi(`${this.position()}R`) }),
      '?n': ([, id = 0]) => ({
        6: csi(`?${this.position()};1R`),
        15: csi('?13n'), // printer
        25: csi('?23n'), // user-defined keys
        26: csi('?27;0;0;5n'), // keyboard
        55: csi('?53n'), // locator
        56: csi('?57;0n'), // kind of locator
        62: csi('16384*{'), // room for macros
        63: dcs(`${id}!~0000`), // their checksum
        75: csi('?70n'), // integrity of the link
        85: csi('?83n'), // multiple sessions
      }),
      // DECRQM
      $p: ([mode]) => csi(`${mode};${stateOf(mode, ANSI_MODES, this.ansiModes)}$y`),
      '?$p': ([mode]) => csi(`?${mode};${FIXED_STATES[mode] ?? stateOf(mode, PRIVATE_MODES, this.modes)}$y`),
      // XTWINOPS
      t: () => ({
        14: csi(`4;${rows * CELL.height};${cols * CELL.width}t`),
        16: csi(`6;${CELL.height};${CELL.width}t`),
        18: csi(`8;${rows};${cols}t`),
      }),
      // The kitty keyboard
      '?u': () => csi(`?${this.kittyFlags}u`),
      // DECRQDE, DECRQUPSS, and DECRQCRA, which sums nothing unless a setting allows it
      '"v': () => csi(`${rows};${cols};1;1;1"w`),
      '&u': () => dcs('0!uA'),
      '*y': ([id]) => dcs(`${id}!~0000`),
      // DECRQTSR and DECRQPSR
      $u: ([, model]) => (model === 1 || model === 2 ? { 2: dcs(`2$s${this.colors.report(model)}`) } : {}),
      $w: () => ({ 1: dcs(`1$u${this.position()};1;@;@;@;0;2;@;BBBB`), 2: dcs(`2$u${this.tabStops()}`) }),
    };
  }

  /** DECRQSS */
  private settings(): Record<string, string> {
    const { scrollTop, scrollBottom } = this.core.buffer;
    return {
      m: `${this.pen()}m`,
      r: `${scrollTop + 1};${scrollBottom + 1}r`,
      s: `1;${this.xterm.cols}s`,
      ' q': `${this.cursorShape + (this.modes.has(12) ? 0 : 1)} q`,
      '"q': `${this.core._inputHandler.getAttrData().isProtected() ? 1 : 0}"q`,
      '*x': '1*x',
      '1,|': '1;261;262,|',
      '2,|': '2;263;264,|',
    };
  }

  private answerQueries() {
    for (const name of Object.keys(this.csiQueries())) {
      this.onCsi(name, (values) => {
        const answers = this.csiQueries()[name](values);
        const answer = typeof answers === 'string' ? answers : answers[values[0]];
        if (answer) this.answer(answer);
      });
    }
    // DECID, which a VT52 answers in its own way
    this.onEscape('Z', () => this.answer(this.modes.has(2) ? ATTRIBUTES : '\x1b/Z'));
    this.xterm.parser.registerDcsHandler(identify('$q'), (name) => {
      const setting = this.settings()[name];
      this.answer(dcs(setting ? `1$r${setting}` : '0$r'));
      return true;
    });
  }

  private followModes() {
    for (const final of 'hl') {
      const on = final === 'h';
      this.onCsi(final, (modes) => modes.forEach((mode) => turn(this.ansiModes, mode, on)));
      this.onCsi(`?${final}`, (modes) => modes.forEach((mode) => this.setMode(mode, on)));
    }
    this.onEscape('=', () => this.modes.add(66));
    this.onEscape('>', () => this.modes.delete(66));
    this.onEscape('<', () => this.modes.add(2));
    this.onCsi(' q', ([style]) => {
      if (style > 6) return;
      this.cursorShape = [BLINKING_BAR, 1, 1, 3, 3, 5, 5][style];
      turn(this.modes, 12, style === 0 || style === this.cursorShape);
    });
    // DECSTR and RIS
    this.onCsi('!p', () => {
      this.ansiModes.delete(4);
      for (const mode of [1, 6, 7, 25, 66, 69]) turn(this.modes, mode, POWER_ON_MODES.includes(mode));
    });
    this.onEscape('c', () => {
      this.ansiModes.clear();
      for (const mode of PRIVATE_MODES) turn(this.modes, mode, POWER_ON_MODES.includes(mode));
      for (const code of COLOR_CODES) this.colors.reset(code);
      this.stacks.main = [];
      this.kittyFlags = 0;
    });
  }

  private setMode(mode: number, on: boolean) {
    // Mode 40 allows a change of columns.
    if (!PRIVATE_MODES.includes(mode) || (mode === 3 && !this.modes.has(40))) return;
    if (mode === 1049 && this.modes.has(mode) !== on) {
      this.stacks.alternate = [];
      this.kittyFlags = on ? 0 : (this.stacks.main.at(-1) ?? 0);
    }
    if (MOUSE_MODES.includes(mode)) for (const each of MOUSE_MODES) this.modes.delete(each);
    if (MOUSE_ENCODINGS.includes(mode) && on) for (const each of MOUSE_ENCODINGS) this.modes.delete(each);
    turn(this.modes, mode, on);
  }

  private followKittyFlags() {
    this.onCsi('=u', ([flags, how]) => {
      const outcomes = { 1: flags, 2: this.kittyFlags | flags, 3: this.kittyFlags & ~flags };
      this.kittyFlags = (outcomes[how || 1] ?? this.kittyFlags) & 31;
    });
    this.onCsi('>u', ([flags]) => {
      this.stack.push(this.kittyFlags);
      this.kittyFlags = flags & 31;
    });
    this.onCsi('<u', ([count]) => {
      const [earlier] = this.stack.splice(-(count || 1));
      this.kittyFlags = this.stack.length > 0 ? earlier : 0;
    });
  }

  private followOscs() {
    for (const code of COLOR_CODES) {
      // Its answers end with ST, however the question did.
      this.onOsc(code, (data) =>
        this.colors.apply(code, data).forEach((body) => this.answer(`\x1b]${body}\x1b\\`)),
      );
      this.onOsc(100 + code, (data) => this.colors.reset(code, data));
    }
    // It heeds no target, and answers no read.
    this.onOsc(52, (data) => {
      if (!data.endsWith('?')) this.clipboard = Buffer.from(data.split(';')[1], 'base64').toString();
    });
  }

  private position() {
    const { x, y, scrollTop } = this.core.buffer;
    return `${y + 1 - (this.modes.has(6) ? scrollTop : 0)};${Math.min(x + 1, this.xterm.cols)}`;
  }

  private tabStops() {
    const columns = Array.from({ length: this.xterm.cols }, (_, x) => x + 1);
    return columns.filter((column) => column > 1 && this.core.buffer.tabs[column - 1]).join('/');
  }

  /** As SGR's parameters, in the order and spelling that it reports them. */
  private pen() {
    const pen = this.core._inputHandler.getAttrData();
    const underline = pen.isUnderline() ? pen.getUnderlineStyle() : 0;
    const { underlineColor } = pen.extended;
    return [
      '0',
      pen.isBold() && '1',
      pen.isDim() && '2',
      pen.isItalic() && '3',
      { 1: '4', 3: '4:3', 4: '4:4', 5: '4:5' }[underline],
      pen.isBlink() && '5',
      pen.isInverse() && '7',
      pen.isInvisible() && '8',
      pen.isStrikethrough() && '9',
      underline === 2 && '21',
      pen.isOverline() && '53',
      colorParameter(30, pen.fg),
      colorParameter(40, pen.bg),
      underlineColor !== RESET_UNDERLINE_COLOR && colorParameter(50, underlineColor),
    ]
      .filter(Boolean)
      .join(';');
  }

  /** It scrolls until the whole of the last band fits, even if few of that band's six rows are used. */
  private drawSixel(data: string, aspectCode: number) {
    const [, up, across] = /^"(\d+);([1-9]\d*)/.exec(data) ?? [];
    const aspect = across ? Math.ceil(Number(up) / Number(across)) : ([2, 2, 5, 3, 3, 2, 2][aspectCode] ?? 1);
    const decoder = new Decoder();
    decoder.init(0, undefined, undefined, false);
    decoder.decodeString(data);
    const { width, height, data32 } = decoder;
    const { buffer, _inputHandler } = this.core;
    const { x, y } = buffer;
    const registers = Array.from(data.matchAll(/#(\d+);/g), ([, register]) => Number(register));
    const bottom = data.split('-').length * 6 * aspect;
    const scrolled = Math.max(0, y + Math.ceil(bottom / CELL.height) - 1 - buffer.scrollBottom);
    for (let count = 0; count < scrolled; count++) this.core.scroll(_inputHandler._eraseAttrData());
    const painted = { x, y, width: 0, height: 0, registers };
    for (let row = 0; row < height; row++) {
      const pixels = data32.subarray(row * width, (row + 1) * width);
      const end = pixels.findLastIndex((pixel) => pixel !== 0) + 1;
      painted.width = Math.max(painted.width, end);
      if (end > 0) painted.height = (row + 1) * aspect;
      for (let left = 0; left < end; left += CELL.width) {
        if (pixels.subarray(left, left + CELL.width).some((pixel) => pixel !== 0))
          this.markPixels(x + left / CELL.width, y - scrolled + Math.floor((row * aspect) / CELL.height));
      }
    }
    this.sixels.push(painted);
    buffer.y = y - scrolled + Math.floor((bottom - 6 * aspect) / CELL.height);
  }

  private markPixels(x: number, y: number) {
    if (x >= this.xterm.cols || y < 0) return;
    const { lines, ybase } = this.core.buffer;
    lines.get(ybase + y).setCellFromCodepoint(x, PIXELS.charCodeAt(0), 1, this.cell(x, y));
  }

  /** After each of these three, xterm.js handles the sequence too. */
  private onCsi(name: string, act: (values: number[]) => void) {
    this.xterm.parser.registerCsiHandler(identify(name), passingOn(act));
  }

  private onEscape(final: string, act: () => void) {
    this.xterm.parser.registerEscHandler({ final }, passingOn(act));
  }

  private onOsc(code: number, act: (data: string) => void) {
    this.xterm.parser.registerOscHandler(code, passingOn(act));
  }
}

const passingOn = (act: (value: never) => void) => (value?: unknown) => {
  act(value as never);
  return false;
};

function turn(modes: Set<number>, mode: number, on: boolean) {
  if (on) modes.add(mode);
  else modes.delete(mode);
}

function stateOf(mode: number, known: number[], set: Set<number>) {
  if (!known.includes(mode)) return 0;
  return set.has(mode) ? 1 : 2;
}

/** xterm.js keeps a colour's kind above its 24 bits: the default, one of 16, one of 256, or RGB. */
function colorParameter(base: number, color: number) {
  const [red, green, low] = [(color >> 16) & 255, (color >> 8) & 255, color & 255];
  const named = base + (low < 8 ? low : low + 52);
  return ['', named, `${base + 8}:5:${low}`, `${base + 8}:2::${red}:${green}:${low}`][(color >> 24) & 3];
}

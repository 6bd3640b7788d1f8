import { type Terminal } from '@xterm/headless';
import {
  DEFAULT_MODES,
  type Modes,
  privateMode,
  SWITCH_OF_MODE,
  SWITCHES,
  SYNCHRONIZED_OUTPUT,
  withPrivateMode,
} from '../screen/modes';

/** kitty's own stack is as deep; a push past it drops the oldest entry. */
const KITTY_STACK_DEPTH = 8;
const KITTY_FLAG_BITS = 31;
export const ALTERNATE_SCROLL = 1007;

/** What a handler returns so that xterm.js acts on the sequence too. */
const PASS_ON = false;

/** Top level numbers only: none of these sequences has sub-parameters. */
export const numbers = (parameters: (number | number[])[]): number[] =>
  parameters.filter((value) => typeof value === 'number');

/** Follows the modes a program sets, many of which xterm.js hides or ignores. */
export class ModeTracker {
  /** Mode 1007: on the alternate screen the wheel sends arrows. */
  alternateScroll = true;
  /** A stack of kitty flags for each screen, as the protocol asks. Never empty; the last is in force. */
  private kitty = { normal: [0], alternate: [0] };

  /** Changed in place, since an editor hides and shows its cursor for each redraw. `modes` is a copy. */
  private current: { -readonly [Name in keyof Modes]: Modes[Name] } = { ...DEFAULT_MODES };
  private copy: Modes | undefined = DEFAULT_MODES;

  constructor(
    private readonly terminal: Terminal,
    onPrivateMode: (mode: number, on: boolean) => void,
  ) {
    const { parser } = terminal;
    const csi = (
      id: Parameters<typeof parser.registerCsiHandler>[0],
      act: (values: number[]) => void,
    ): void => {
      parser.registerCsiHandler(id, (parameters) => {
        act(numbers(parameters));
        return PASS_ON;
      });
    };
    const esc = (final: string, act: () => void): void => {
      parser.registerEscHandler({ final }, () => {
        act();
        return PASS_ON;
      });
    };
    // DECSET, DECRST
    for (const on of [true, false]) {
      csi({ prefix: '?', final: on ? 'h' : 'l' }, (values) => {
        for (const mode of values) {
          this.setPrivateMode(mode, on);
          onPrivateMode(mode, on);
        }
      });
    }
    // XTSAVE, XTRESTORE. Not for autowrap, where xterm.js would not follow.
    const saved = new Map<number, boolean>();
    csi({ prefix: '?', final: 's' }, (values) => {
      for (const mode of values) {
        const on = privateMode(this.modes, mode);
        if (on !== undefined && mode !== SWITCHES.autowrap) saved.set(mode, on);
      }
    });
    csi({ prefix: '?', final: 'r' }, (values) => {
      for (const mode of values) {
        const on = saved.get(mode);
        if (on !== undefined && on !== privateMode(this.modes, mode)) this.setPrivateMode(mode, on);
      }
    });
    // DECKPAM, DECKPNM
    esc('=', () => this.set({ keypad: true }));
    esc('>', () => this.set({ keypad: false }));
    // DECSCUSR
    csi({ intermediates: ' ', final: 'q' }, ([shape = 0]) =>
      this.set({ cursorShape: shape <= 6 ? shape : 0 }),
    );
    // XTMODKEYS, and its reset
    csi({ prefix: '>', final: 'm' }, ([resource, level]) => {
      const isForAll = resource === 0 && level === undefined;
      if (resource === 4 || isForAll) this.set({ otherKeys: Math.min(level ?? 0, 2) });
    });
    csi({ prefix: '>', final: 'n' }, ([resource]) => {
      if (resource === 4) this.set({ otherKeys: 0 });
    });
    // kitty keyboard: push, pop, set
    csi({ prefix: '>', final: 'u' }, ([flags = 0]) => {
      this.useStack([...this.stack, flags & KITTY_FLAG_BITS].slice(-KITTY_STACK_DEPTH));
    });
    csi({ prefix: '<', final: 'u' }, ([count]) => this.useStack(this.stack.slice(0, -(count || 1))));
    csi({ prefix: '=', final: 'u' }, ([flags = 0, how]) => {
      const now = this.modes.kittyFlags;
      const next = how === 2 ? now | flags : how === 3 ? now & ~flags : flags;
      this.useStack(this.stack.with(-1, next & KITTY_FLAG_BITS));
    });
    terminal.buffer.onBufferChange(() => this.useStack(this.stack));
    // DECSTR
    csi({ intermediates: '!', final: 'p' }, () =>
      this.set({ cursorKeys: false, keypad: false, cursorVisible: true, autowrap: true }),
    );
    // RIS
    esc('c', () => {
      this.set(DEFAULT_MODES);
      this.alternateScroll = true;
      this.kitty = { normal: [0], alternate: [0] };
    });
  }

  /** The same object until a mode changes. */
  get modes(): Modes {
    return (this.copy ??= { ...this.current });
  }

  /** Takes a colour as OSC 12 spells it, or nothing for the terminal's own. */
  setCursorColor(spelling: string): void {
    if (/^[#\w:/. ]{0,64}$/.test(spelling)) this.set({ cursorColor: spelling });
  }

  private set(change: Partial<Modes>): void {
    Object.assign(this.current, change);
    this.copy = undefined;
  }

  private setPrivateMode(mode: number, on: boolean): void {
    const name = SWITCH_OF_MODE.get(mode);
    if (name) {
      this.current[name] = on;
      this.copy = undefined;
    } else if (mode === ALTERNATE_SCROLL) {
      this.alternateScroll = on;
    } else if (mode !== SYNCHRONIZED_OUTPUT) {
      this.set(withPrivateMode(this.current, mode, on));
    }
  }

  private get stack(): number[] {
    return this.kitty[this.terminal.buffer.active.type];
  }

  private useStack(stack: number[]): void {
    this.kitty[this.terminal.buffer.active.type] = stack.length > 0 ? stack : [0];
    this.set({ kittyFlags: stack.at(-1) ?? 0 });
  }
}

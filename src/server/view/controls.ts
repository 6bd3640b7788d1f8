import { DEFAULT_NAME, WHEEL_LINES } from '../../constants';
import { type Effect, focusOf, type Layer } from '../../core/state';
import { type Emulator } from '../../emulator/emulator';
import { PASTE_END, PASTE_START, type Token } from '../../input/decoder';
import { asAskedFor, asXterm } from '../../input/dialects';
import { type Action, actionFor, type Bindings, repeats, WINDOW_EVENTS } from '../../input/keyboard';
import { type Keystroke, parseKey } from '../../input/keys';
import { encodeMouse, type MouseReport, parseMouse, wheelDirection } from '../../input/mouse';
import { KITTY_REPORTS_RELEASES, type Modes } from '../../screen/modes';
import { copyLocally } from '../../system/clipboard';
import { type Pacer, steadyTime } from '../../system/pacer';
import { type Host } from '../hosts/host';
import { type Session } from '../window/session';
import { readingInput } from './reading-keys';

/** The lender's keys replace the configured toggle for the default window, and add to it for any other. */
function bindingsFor({ kind, settings }: Session, { lending }: Host): Bindings {
  const { keys } = lending.offer;
  const kept = kind.name === DEFAULT_NAME && keys.length > 0 ? [] : settings.keys.toggle;
  return { ...settings.keys, toggle: [...new Set([...keys, ...kept])] };
}

/** Sends each piece of input where it belongs: to the window, its program, or what lies underneath. */
export class Controls {
  readonly bindings: Bindings;
  helpOpen = false;
  /** A message to show in the bottom border. */
  notice: string | undefined;
  /** The last key whose press ftoggle consumed, so that its release is consumed too. */
  private held: string | undefined;
  /** Whether the program was sent a start marker for this paste, and so needs the end marker. */
  private bracketed = false;

  constructor(
    private readonly session: Session,
    private readonly host: Host,
    private readonly backdrop: Emulator,
    private readonly pacer: Pacer,
    /** `key` asked for the hide; `rest` is input for whoever has the terminal next. */
    private readonly hide: (ending: { key?: Keystroke; rest?: string }) => void,
  ) {
    this.bindings = bindingsFor(session, host);
  }

  handle(token: Token): void {
    const { kind, bytes } = token;
    if (kind === 'mouse') this.mouse(parseMouse(bytes, this.session.state.button));
    else if (kind === 'focus') this.terminalFocus(bytes);
    else if (kind === 'paste-start' || kind === 'paste-end') this.pasteMarker(kind === 'paste-start');
    else {
      const key = kind === 'key' ? parseKey(bytes, this.host.traits.dialect) : undefined;
      if (!key || !this.shortcut(key, bytes)) this.input(token, key);
    }
  }

  private get focus(): Layer {
    return focusOf(this.session.state);
  }

  private screenOf(layer: Layer): Emulator {
    return layer === 'window' ? this.session.program.emulator : this.backdrop;
  }

  private modesOf(layer: Layer): Modes {
    return this.screenOf(layer).modes;
  }

  private send(layer: Layer, bytes: string): void {
    if (layer === 'window') this.session.type(bytes);
    else this.host.typeBelow?.(bytes);
    this.pacer.expectEcho();
  }

  private terminalFocus(bytes: string): void {
    if (this.focus === 'window') this.session.program.setFocus(bytes.endsWith('I'));
    else if (this.backdrop.modes.focus) this.send('backdrop', bytes);
  }

  private pasteMarker(isStart: boolean): void {
    const isOurs = this.focus === 'window' && (this.helpOpen || this.session.viewport.takesKeys);
    const wasBracketed = this.bracketed;
    this.bracketed = isStart && !isOurs && this.modesOf(this.focus).paste;
    if (isStart ? this.bracketed : wasBracketed) this.send(this.focus, isStart ? PASTE_START : PASTE_END);
  }

  /** Handles the key if it is one of ftoggle's shortcuts, and says whether it was. */
  private shortcut(key: Keystroke, bytes: string): boolean {
    const { kind, state, program } = this.session;
    if (key.phase === 'release' && key.base === this.held) {
      this.held = undefined;
      return true;
    }
    const isLocked = state.locked && this.focus === 'window';
    if (
      kind.isDismissable &&
      !isLocked &&
      key.names.some((name) => this.host.traits.otherKeys.includes(name))
    ) {
      if (key.phase === 'press') this.hide({ key, rest: bytes });
      return true;
    }
    const action = actionFor(key, this.bindings, state);
    // The alternate screen has no scrollback, so there the scroll keys are the program's.
    if (!action || (action.startsWith('scroll_') && program.emulator.alternate)) return false;
    if (key.phase !== 'release') this.held = key.base;
    if (key.phase === 'press' || (key.phase === 'repeat' && repeats(action))) this.perform(action, key);
    return true;
  }

  private perform(action: Action, key: Keystroke): void {
    const { session } = this;
    const event = WINDOW_EVENTS[action];
    const page = Math.max(1, session.program.emulator.size.height - 1);
    if (action === 'toggle') return this.hide({ key });
    if ((action === 'pin' || action === 'focus') && !this.host.traits.canPin) {
      this.notice = "pinning needs a wrapped terminal: see 'ftoggle wrap'";
    } else if (event) session.dispatch(event);
    else if (action === 'help') this.helpOpen = !this.helpOpen;
    else if (action === 'copy') this.toggleCopying();
    else if (action !== 'search') session.viewport.scroll(action === 'scroll_up' ? -page : page);
    else if (session.viewport.search) session.viewport.nextMatch(-1);
    else session.viewport.searchFor('');
    this.pacer.afterGesture();
  }

  private input({ kind, bytes }: Token, key: Keystroke | undefined): void {
    const { viewport, program } = this.session;
    const isTyping = key?.phase !== 'release' && key?.base !== 'modifier';
    if (key?.phase === 'release' && !(this.modesOf(this.focus).kittyFlags & KITTY_REPORTS_RELEASES)) return;
    if (this.focus === 'backdrop') return this.send('backdrop', bytes);
    if (this.helpOpen || viewport.takesKeys || program.exit) {
      if (!isTyping) return;
      this.held = key?.base;
      if (this.helpOpen) this.helpOpen = false;
      else if (viewport.takesKeys) this.read({ kind, bytes }, key);
      else if (kind !== 'paste') return this.hide({ key });
      return this.pacer.afterGesture();
    }
    this.send('window', key ? this.respelled(bytes, key) : bytes);
    if (isTyping && !viewport.isPlain) {
      viewport.reset();
      this.pacer.afterGesture();
    }
  }

  private toggleCopying(): void {
    const { viewport } = this.session;
    this.helpOpen = false;
    if (viewport.copying && !viewport.search) return viewport.reset();
    this.session.finishResize();
    viewport.startCopying();
  }

  private read({ kind, bytes }: Token, key: Keystroke | undefined): void {
    const typed = kind === 'key' ? '' : Buffer.from(bytes, 'latin1').toString();
    this.copy(readingInput(this.session.viewport, key, typed, kind === 'paste') ?? '');
  }

  private respelled(bytes: string, key: Keystroke): string {
    const { modes } = this.session.program.emulator;
    const spelled = this.host.traits.dialect === 'xterm' ? bytes : asXterm(bytes, key, modes.cursorKeys);
    return this.host.hasExtendedKeys ? asAskedFor(spelled, key, modes) : spelled;
  }

  private mouse(report: MouseReport): void {
    const { session } = this;
    const { program, viewport } = session;
    const before = session.state;
    // Help, scrollback and the exit notice are not the program's live screen, so it gets no mouse then.
    const showsProgram =
      !this.helpOpen &&
      !program.exit &&
      !viewport.copying &&
      viewport.top === program.emulator.lines.screenTop;
    const effects = session.dispatch({
      kind: 'pointer',
      action: report.action,
      button: report.button,
      at: report.at,
      time: steadyTime(),
      programWantsMouse: showsProgram && program.emulator.modes.mouse !== 0,
      hideOnOutsideClick: session.settings.window.hide_on_outside_click,
    });
    for (const effect of effects) this.carryOut(effect, report);
    if (session.state !== before || effects.some(({ kind }) => kind !== 'forward')) this.pacer.afterGesture();
  }

  private carryOut(effect: Effect, report: MouseReport): void {
    const { viewport, program } = this.session;
    switch (effect.kind) {
      case 'hide':
        return this.hide({});
      case 'forward':
        return this.send(
          effect.to,
          encodeMouse(report, effect.at, this.modesOf(effect.to), program.facts.cell),
        );
      case 'scroll':
        return this.wheel(effect.layer, report);
      case 'select':
        this.helpOpen = false;
        this.session.finishResize();
        return viewport.select(effect.at, effect.clicks);
      case 'extend':
        viewport.scroll(effect.overshoot);
        return viewport.extend(effect.at);
      case 'copy':
        return this.copy(viewport.finishSelection());
    }
  }

  private copy(text: string): void {
    const { env } = this.host.lending.caller;
    if (text === '' || copyLocally(text, this.session.settings.clipboard.copy, env) === 'enough') return;
    const base64 = Buffer.from(text).toString('base64');
    // One OSC 52 for each target, because some terminals heed only the first. `p` is PRIMARY.
    for (const target of ['p', 'c']) this.host.signal({ kind: 'copy', target, base64 });
  }

  /** Handles the wheel. The backdrop never scrolls: its scrollback is the real terminal's, out of reach. */
  private wheel(layer: Layer, report: MouseReport): void {
    const screen = this.screenOf(layer);
    const direction = wheelDirection(report);
    if (layer === 'backdrop' && screen.modes.mouse !== 0) {
      this.send(layer, encodeMouse(report, report.at, screen.modes, this.session.program.facts.cell));
    } else if (direction !== 0 && screen.wheelSendsArrows) {
      const arrow = `\x1b${screen.modes.cursorKeys ? 'O' : '['}${direction < 0 ? 'A' : 'B'}`;
      this.send(layer, arrow.repeat(WHEEL_LINES));
    } else if (layer === 'window') {
      this.session.viewport.scroll(direction * WHEEL_LINES);
    }
  }
}

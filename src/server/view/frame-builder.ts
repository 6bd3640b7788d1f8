import { type Chrome, renderChrome, type RenderedChrome } from '../../chrome/chrome';
import { type Point } from '../../core/rect';
import { focusOf, windowRect } from '../../core/state';
import { type Bindings } from '../../input/keyboard';
import { compose, type Composition } from '../../screen/compose';
import { type Frame } from '../../screen/frame';
import { DEFAULT_MODES, type Modes } from '../../screen/modes';
import { placePictures } from '../../screen/picture';
import { type Session } from '../window/session';
import { badge, exitNotice, help, hints } from './captions';

/** What a frame shows besides the session and the backdrop. */
export interface Extras {
  readonly bindings: Bindings;
  readonly helpOpen: boolean;
  readonly notice: string | undefined;
  readonly utf8: boolean;
}

/** The last result of `make`, for as long as its inputs stay the same. */
class Memo<T> {
  private last: { inputs: readonly unknown[]; value: T } | undefined;

  get(inputs: readonly unknown[], make: () => T): T {
    if (!this.last || inputs.some((input, index) => input !== this.last!.inputs[index])) {
      this.last = { inputs, value: make() };
    }
    return this.last.value;
  }
}

/** Turns the session into a frame, and into the modes the real terminal should have. */
export class FrameBuilder {
  /** Whether the last frame had the program's cursor in it, with room for a letter. */
  showsProgramCursor = false;
  private readonly chrome = new Memo<RenderedChrome>();
  private readonly rendered = new Memo<RenderedChrome>();
  private readonly wanted = new Memo<Modes>();
  private composition: Composition | undefined;

  frame(session: Session, backdrop: Frame, extras: Extras): Frame {
    const { state, settings, program, viewport } = session;
    viewport.syncWithText();
    const window = windowRect(state);
    const chrome = this.chromeFor(session, extras);
    const content = program.frame(viewport.top);
    const within = (at: Point | undefined, border: number): Point | undefined => {
      if (!at || at.x + 2 * border >= window.width || at.y + 2 * border >= window.height) return undefined;
      return { x: window.x + border + at.x, y: window.y + border + at.y };
    };
    let cursor: Point | undefined;
    if (focusOf(state) === 'backdrop') {
      cursor = backdrop.cursor && !window.contains(backdrop.cursor) ? backdrop.cursor : undefined;
    } else if (!extras.helpOpen) {
      const programCursor = program.exit ? undefined : content.cursor;
      cursor = viewport.search ? within(chrome.cursor, 0) : within(viewport.copyCursor ?? programCursor, 1);
    }
    this.showsProgramCursor =
      cursor !== undefined && cursor.x < window.right - 1 && focusOf(state) === 'window' && viewport.isPlain;
    const layers = {
      screen: state.screen,
      backdrop: backdrop.rows,
      dimBackdrop: settings.window.dim_backdrop && focusOf(state) === 'window',
      window,
      chrome: chrome.rows,
      content: extras.helpOpen ? [] : viewport.mark(content.rows),
      cursor,
    };
    this.composition = compose(layers, this.composition);
    const { frame } = this.composition;
    if (!content.pictures || extras.helpOpen || window.width < 3 || window.height < 3) return frame;
    return { ...frame, pictures: placePictures(content.pictures, window.inner) };
  }

  /**
   * Keys reach a program unchanged, so the terminal must encode them as whoever has the focus asked.
   * Mouse reports and pastes are decoded here, and so are always on. `ownCursor` is what the terminal's
   * default cursor should be taken to be. With `needsOtherKeys`, modifyOtherKeys stands in for kitty's protocol.
   */
  modes(
    { state, program }: Session,
    backdrop: Modes,
    original: Modes,
    ownCursor: number,
    needsOtherKeys: boolean,
  ): Modes {
    const inside = program.exit ? DEFAULT_MODES : program.emulator.modes;
    const focused = focusOf(state) === 'backdrop' ? backdrop : inside;
    return this.wanted.get([inside, backdrop, focused, original, needsOtherKeys], () => ({
      ...focused,
      autowrap: false,
      reverseVideo: original.reverseVideo,
      themeReports: inside.themeReports || backdrop.themeReports,
      sizeReports: false,
      win32Input: false,
      paste: true,
      ...(needsOtherKeys && focused.kittyFlags !== 0 && { otherKeys: 2 }),
      mouse: inside.mouse === 1003 || focused.mouse === 1003 ? 1003 : 1002,
      mouseEncoding: 1006,
      cursorShape: focused.cursorShape || ownCursor,
    }));
  }

  private chromeFor(session: Session, { bindings, helpOpen, notice, utf8 }: Extras): RenderedChrome {
    const { state, settings, program, viewport } = session;
    const title = session.title ?? (settings.window.title || program.emulator.title || program.jobName);
    // On the live screen the badge depends only on `state` and the progress, so it need not be computed.
    const position = viewport.isPlain ? program.emulator.progress : badge(session);
    const query = viewport.search?.query;
    const inputs = [state, settings, bindings, helpOpen, notice, utf8, title, position, query, program.exit];
    // The outer memo saves building `Chrome` on an echo; the inner saves rendering it on a drag or a re-show.
    return this.chrome.get(inputs, () => {
      const { width, height } = windowRect(state);
      const chrome: Chrome = {
        size: { width, height },
        border: utf8 ? settings.window.border : 'ascii',
        color: settings.window.border_color,
        focused: focusOf(state) === 'window',
        title,
        badge: badge(session),
        prompt: query === undefined ? undefined : `search: ${query}`,
        notice: exitNotice(session) ?? notice,
        hints: hints(session, bindings),
        help: helpOpen ? help(bindings) : undefined,
      };
      return this.rendered.get([JSON.stringify(chrome)], () => renderChrome(chrome));
    });
  }
}

import { type Config } from '../../config/parse';
import { type Settings } from '../../config/settings';
import { type Placement } from '../../core/placement';
import { type Size } from '../../core/rect';
import { type Effect, initialState, type WindowEvent, type WindowState } from '../../core/state';
import { programSize, update } from '../../core/update';
import { quoted } from '../../errors';
import { Viewport } from '../../history/viewport';
import { type Habit } from '../../input/awaited';
import { type Open } from '../../protocol/messages';
import { Debounce } from '../../system/debounce';
import { type WindowKind } from './kind';
import { type Plan } from './launch';
import { Program, type ProgramEvents } from './program';
import { changes, placementOf, recall, remember, statedPlacement } from './remembered';

/** Resizes are debounced: a shell redraws its prompt on each, and garbles it if the next comes meanwhile. */
const RESIZE = { quietMs: 50, longestMs: 400 };
const SAVE_MS = 200;
/** A program that erased the scrollback has redrawn it once it is this quiet. */
const REDRAWN = { quietMs: 200, longestMs: 2000 };

/** All that lasts from the window's first show to its program's end. */
export class Session {
  readonly program: Program;
  readonly viewport: Viewport;
  state: WindowState;
  settings: Settings;
  /** The fixed title given by `--title`. */
  title: string | undefined;
  /** Whether it last hid to make way for a run, and so will come back as it was. */
  wasPutAside = false;
  /** Of each terminal that it has shown on, by `Traits.place`. */
  readonly habits = new Map<string, Habit>();
  /** Whether anything was ever typed into the program. */
  private used = false;
  private configured: Partial<Placement>;
  private readonly resizing: Debounce;
  private readonly saving: Debounce;
  private readonly anchoring = new Debounce(
    () => this.viewport.anchorToText(),
    REDRAWN.quietMs,
    REDRAWN.longestMs,
  );

  constructor(
    readonly kind: WindowKind,
    readonly plan: Plan,
    { caller, options }: Open,
    config: Config,
    screen: Size,
    events: Omit<ProgramEvents, 'aroundReflow'>,
  ) {
    const path = kind.geometryFile?.(caller.env);
    const last = path === undefined ? undefined : recall(path);
    const { settings } = config;
    this.settings = settings;
    this.configured = statedPlacement(config);
    const wanted = last ? { ...last.wanted, ...changes(last.configured, config) } : placementOf(config);
    this.state = initialState({ ...wanted, ...options.geometry }, screen);
    this.title = options.title;
    this.program = new Program(plan.launch, programSize(this.state), settings, {
      ...events,
      worked: () => {
        if (this.viewport.isAnchoredByDistance) this.anchoring.touch();
        events.worked();
      },
      aroundReflow: (change) => this.viewport.across(change),
    });
    this.viewport = new Viewport(this.program.emulator.lines);
    const resize = (): void => this.program.resize(programSize(this.state));
    this.resizing = new Debounce(resize, RESIZE.quietMs, RESIZE.longestMs);
    this.saving = new Debounce(() => {
      if (path !== undefined) remember(path, { wanted: this.state.wanted, configured: this.configured });
    }, SAVE_MS);
    if (last || Object.keys(options.geometry).length > 0) this.saving.touch();
  }

  /**
   * What a waiting caller gets: a command's status, and a shell's only if it died before it was used.
   * Anything but 0 keeps the last screen up to be read.
   */
  get status(): number {
    return this.plan.isShell && this.used ? 0 : (this.program.exit?.status ?? 0);
  }

  /** Applies changed settings, then a command's flags. Returns a warning if it asks for another program. */
  applyRequest({ options, hotkey }: Open, config: Config): string | undefined {
    const { settings } = config;
    const wanted = { ...changes(this.configured, config), ...(hotkey ? {} : options.geometry) };
    if (settings.general.scrollback !== this.settings.general.scrollback) {
      this.program.emulator.keepLines(settings.general.scrollback);
    }
    this.program.images.isOn = settings.terminal.images !== 'off';
    this.settings = settings;
    this.configured = statedPlacement(config);
    if (Object.keys(wanted).length > 0) this.dispatch({ kind: 'place', wanted });
    if (!hotkey) this.title = options.title ?? this.title;
    const running = this.plan.launch.command;
    if (options.command.length === 0 || options.command.join('\0') === running.join('\0')) return undefined;
    return `already running ${quoted(running.join(' '))}; --name gives ${quoted(options.command[0]!)} a window of its own`;
  }

  /** Applies the event and returns its effects, for the caller to carry out those that need a terminal. */
  dispatch(event: WindowEvent): Effect[] {
    const [state, ...effects] = update(this.state, event);
    this.state = state;
    for (const effect of effects) {
      if (effect.kind === 'remember') this.saving.touch();
      if (effect.kind === 'focus') this.program.setFocus(effect.on === 'window');
      if (effect.kind === 'fit') this.resizing.touch();
      if (effect.kind === 'fit' && effect.isFinal) this.resizing.flush();
    }
    return effects;
  }

  /** Sends input to the program, after any pending resize, so that a typed command sees the new size. */
  type(bytes: string): void {
    this.used = true;
    this.resizing.flush();
    this.program.pty.write(bytes);
  }

  /** Carries out any pending resize with its reflow, which would otherwise undo a selection begun now. */
  finishResize(): void {
    this.resizing.flush();
    this.program.resizer.finishReflow();
  }

  /** Carries out any pending resize and save at once. */
  flushPending(): void {
    this.resizing.flush();
    this.saving.flush();
  }
}

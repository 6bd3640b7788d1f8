import { type Settings } from '../../config/settings';
import { PROBE_MS } from '../../constants';
import { type Point } from '../../core/rect';
import { CLIPBOARD, type Facts, NO_FACTS } from '../../emulator/facts';
import { type Answer, Awaited, SENTINEL } from '../../input/awaited';
import { type Token } from '../../input/decoder';
import { type Modes, withPrivateMode } from '../../screen/modes';
import { type Host } from '../hosts/host';
import { type LentTerminal } from '../hosts/lent-terminal';
import {
  cellOf,
  type GraphicsFindings,
  graphicsQueries,
  isCellSize,
  NO_GRAPHICS,
  withAnswer,
} from './graphics-probe';

type Query = readonly [topic: string, bytes: string];

/** An OSC query. It ends in BEL: urxvt ends its answer as the query ended, and sends only half of an ST. */
const osc = (entry: string): Query => [`osc ${entry}`, `\x1b]${entry === CLIPBOARD ? '52;c' : entry};?\x07`];
/** DECRQM */
const mode = (number: number): Query => [`mode ${number}`, `\x1b[?${number}$p`];

const ALTERNATE_SCREEN = 1049;
const CURSOR: Query = ['cursor', '\x1b[6n'];
const KITTY_FLAGS: Query = ['kitty', '\x1b[?u'];
const COLORS = ['10', '11', '12', ...Array.from({ length: 16 }, (_, index) => `4;${index}`)];
const CELL: Query = ['cell', '\x1b[16t'];
const FEATURES: Query[] = [...COLORS.map(osc), CELL, ['other-keys', '\x1b[?4m'], mode(ALTERNATE_SCREEN)];
/** A terminal with true colour reads this background back unchanged (DECRQSS). */
const TRUE_COLOR: Query = ['setting', '\x1b[48;2;1;2;3m\x1bP$qm\x1b\\'];
const CURSOR_SHAPE: Query = ['setting', '\x1bP$q q\x1b\\'];
/**
 * The modes that showing the window can change. Not 1004: Windows keeps focus reports on in the terminal for
 * its own use, and setting that again would pass them to the next program.
 */
const MODES: Query[] = [1, 7, 25, 66, 1000, 1002, 1003, 1006, 2004].map(mode);
/** A theme can change at any time, so a colour that is older than this is asked for again. */
const COLOR_LIFE_MS = 250;
const COLOR = /^rgba?:[\da-f]{1,4}(?:\/[\da-f]{1,4}){2,3}$/i;

export interface Findings {
  readonly facts: Facts;
  /** The terminal's modes before the window was shown. */
  readonly modes: Modes;
  readonly cursor: Point | undefined;
  readonly trueColor: boolean;
  readonly graphics: GraphicsFindings;
}

/** Asks the real terminal about itself. Only a program's own queries wait for the answers. */
export class Probe {
  readonly awaited = new Awaited();
  /** The first queries. `before` must precede any cursor move, and `after` any change of mode. */
  readonly opening: { readonly before: string; readonly after: string };
  findings: Findings;
  /** Whether the terminal has answered a whole batch. */
  hasAnswered = false;
  private readonly terminal: LentTerminal;
  private readonly asksAboutImages: boolean;
  /** Whether programs' queries still wait for `addHostFacts`. */
  private awaitsHostFacts: boolean;
  private answersColors = false;
  /** The OSC entries already asked for, which are not asked for again while the answers are fresh. */
  private readonly asked = new Set(COLORS);
  private answeredAt = 0;
  private hasAskedGraphics = false;
  private answersCell = false;
  private clipboard: string | undefined;
  /** Runs while the terminal is still expected to answer. */
  private timer: NodeJS.Timeout | undefined;

  constructor(
    { traits, lending }: Host,
    private readonly settings: Settings,
    /** Called when the terminal has answered a batch, or has taken too long. */
    private readonly probed: () => void,
  ) {
    const { modern, colors, mayBeGnuScreen } = traits.abilities;
    const { modes } = lending.offer;
    const takesDcs = modern && !mayBeGnuScreen;
    this.terminal = lending.terminal;
    this.asksAboutImages = modern && traits.takesImages;
    this.awaitsHostFacts = traits.suppliesFacts;
    this.findings = { facts: NO_FACTS, modes, cursor: undefined, trueColor: false, graphics: NO_GRAPHICS };
    this.awaited.expect(traits.awaited);
    // Each screen has its own kitty flags, so they are asked for before the switch of screens.
    const before = [...(traits.needsCursor ? [CURSOR] : []), ...(modern ? [KITTY_FLAGS] : [])];
    const after = [
      ...(modern ? FEATURES : []),
      ...(takesDcs && settings.terminal.colors === 'auto' && colors !== 'truecolor' ? [TRUE_COLOR] : []),
      ...(modern && traits.guessesModes ? MODES : []),
      ...(takesDcs && traits.guessesModes ? [CURSOR_SHAPE] : []),
    ];
    const isSilent = before.length + after.length === 0;
    this.opening = { before: this.expect(before), after: isSilent ? '' : this.batch(after) };
  }

  get isWaiting(): boolean {
    return this.timer !== undefined;
  }

  private get isUpToDate(): boolean {
    return !this.isWaiting && !this.awaitsHostFacts;
  }

  /** Records the token if it answers one of the probe's queries, and says whether it did. */
  claim(token: Token): boolean {
    const answer = this.awaited.claim(token);
    if (!answer) return false;
    this.findings = { ...this.findings, ...this.interpret(answer) };
    this.hasAnswered ||= answer.topic === SENTINEL.topic;
    if (!this.awaited.pending && answer.topic !== 'noise') this.finishBatch();
    return true;
  }

  /** Returns the facts, or undefined while answers are due. It may first ask for the OSC entry `ask`. */
  factsFor(ask: string | undefined): Facts | undefined {
    if (!this.isUpToDate) return undefined;
    const { facts } = this.findings;
    // A terminal that has answered for no colour is not asked for more.
    const isWorthAsking = ask === CLIPBOARD ? this.settings.clipboard.read : this.answersColors;
    if (ask !== undefined && isWorthAsking) {
      if (Date.now() - this.answeredAt > COLOR_LIFE_MS) this.asked.clear();
      if (!this.asked.has(ask)) {
        this.askFor(COLORS.includes(ask) ? COLORS : [ask]);
        return undefined;
      }
    }
    if (ask !== CLIPBOARD) return facts;
    // The clipboard is asked for afresh each time, and never kept.
    const clipboard = this.clipboard ?? '';
    this.clipboard = undefined;
    this.asked.delete(ask);
    return { ...facts, osc: { [CLIPBOARD]: clipboard } };
  }

  refreshColors(): void {
    this.asked.clear();
    this.askFor(COLORS);
  }

  /** Whether `findings.graphics` is complete. If not, the terminal is asked, and `probed` follows. */
  knowsGraphics(): boolean {
    if (!this.isUpToDate) return false;
    if (this.hasAskedGraphics || !this.asksAboutImages) return true;
    this.hasAskedGraphics = true;
    const queries = graphicsQueries(this.findings.graphics, this.findings.facts.kittyKeyboard);
    if (queries.length > 0) this.terminal.write(this.batch(queries));
    return queries.length === 0;
  }

  /** Call it when the font may have changed. */
  refreshCell(): void {
    if (this.answersCell) this.terminal.write(this.batch([CELL]));
    else if (this.asksAboutImages && !this.isWaiting) this.finishBatch();
  }

  addHostFacts(facts: Facts): void {
    this.awaitsHostFacts = false;
    this.findings = {
      ...this.findings,
      facts: { ...facts, osc: { ...facts.osc, ...this.findings.facts.osc } },
    };
    if (!this.isWaiting) this.probed();
  }

  /** Its answer shows that the terminal has handled all earlier output. */
  sendSentinel(): void {
    this.terminal.write(this.batch([]));
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private askFor(entries: readonly string[]): void {
    for (const entry of entries) this.asked.add(entry);
    this.terminal.write(this.batch(entries.map(osc)));
  }

  private expect(queries: readonly Query[]): string {
    this.awaited.expect(queries.map(([topic]) => topic));
    return queries.map(([, bytes]) => bytes).join('');
  }

  private batch(queries: readonly Query[]): string {
    this.stop();
    this.timer = setTimeout(() => this.finishBatch(), PROBE_MS);
    return this.expect([...queries, [SENTINEL.topic, SENTINEL.query]]);
  }

  private finishBatch(): void {
    this.stop();
    this.answeredAt = Date.now();
    if (this.asksAboutImages && !this.answersCell) this.measureCell();
    if (this.isUpToDate) this.probed();
  }

  /** For a terminal that does not answer for its cell, as xterm by default. */
  private measureCell(): void {
    const { terminal, findings } = this;
    const cell = cellOf(terminal.pixels() ?? findings.graphics.area, terminal.size);
    if (cell) this.findings = { ...findings, facts: { ...findings.facts, cell } };
    else if (findings.graphics.sixel) this.knowsGraphics();
  }

  private interpret({ topic, value }: Answer): Partial<Findings> {
    const { facts, modes } = this.findings;
    const [kind, id = ''] = topic.split(' ');
    const [first = 0, second = 0] = value.split(';').map(Number);
    switch (kind) {
      case 'cursor':
        return first > 0 && second > 0 ? { cursor: { x: second - 1, y: first - 1 } } : {};
      case 'cell':
        this.answersCell = isCellSize({ width: second, height: first });
        return this.answersCell ? { facts: { ...facts, cell: { width: second, height: first } } } : {};
      case 'kitty':
        return { facts: { ...facts, kittyKeyboard: true }, modes: { ...modes, kittyFlags: first } };
      case 'other-keys':
        return { facts: { ...facts, otherKeys: true }, modes: { ...modes, otherKeys: first } };
      case 'mode':
        if (Number(id) === ALTERNATE_SCREEN) return { facts: { ...facts, alternateScreen: first === 1 } };
        // 1 is set and 2 is reset. Another mouse mode being reset says nothing of the one that is set.
        if (first !== 1 && (first !== 2 || /^100[023]$/.test(id))) return {};
        return { modes: withPrivateMode(modes, Number(id), first === 1) };
      case 'setting':
        if (/^[0-6] q$/.test(value)) return { modes: { ...modes, cursorShape: parseInt(value) } };
        return /[:;]1[:;]2[:;]3m$/.test(value) ? { trueColor: true } : {};
      case 'osc':
        if (id === CLIPBOARD) this.clipboard = value;
        if (id === CLIPBOARD || !COLOR.test(value)) return {};
        this.answersColors = true;
        return { facts: { ...facts, osc: { ...facts.osc, [id]: value } } };
      default:
        return { graphics: withAnswer(this.findings.graphics, { topic, value }) };
    }
  }
}

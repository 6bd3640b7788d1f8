import { PROBE_MS } from '../../constants';
import { type Point } from '../../core/rect';
import { CLIPBOARD, type Facts, NO_FACTS } from '../../emulator/facts';
import { type Answer, Awaited, SENTINEL } from '../../input/awaited';
import { type Modes, withPrivateMode } from '../../screen/modes';
import { type Informant } from '../window/program';

type Query = readonly [topic: string, bytes: string];

const osc = (entry: string): Query => [
  `osc ${entry}`,
  `\x1b]${entry === CLIPBOARD ? '52;c' : entry};?\x1b\\`,
];

const CURSOR: Query = ['cursor', '\x1b[6n'];
const COLORS = ['10', '11', '12', ...Array.from({ length: 16 }, (_, index) => `4;${index}`)];
const FEATURES: Query[] = [
  ...COLORS.map(osc),
  ['cell', '\x1b[16t'],
  ['kitty', '\x1b[?u'],
  ['other-keys', '\x1b[?4m'],
];
/** A terminal with true colour reads this background back unchanged (DECRQSS). */
const TRUE_COLOR: Query = ['setting', '\x1b[48;2;1;2;3m\x1bP$qm\x1b\\'];
/** Every mode that showing the window can change (DECRQM), and the cursor's shape. */
const MODES: Query[] = [
  ...[1, 7, 25, 66, 1000, 1002, 1003, 1004, 1006, 2004].map((mode): Query => [
    `mode ${mode}`,
    `\x1b[?${mode}$p`,
  ]),
  ['setting', '\x1bP$q q\x1b\\'],
];

export interface Findings {
  readonly facts: Facts;
  /** As they were before the window came. */
  readonly modes: Modes;
  readonly cursor: Point | undefined;
  readonly trueColor: boolean;
}

export interface Questions {
  readonly cursor: boolean;
  readonly features: boolean;
  readonly trueColor: boolean;
  readonly modes: boolean;
  readonly clipboard: boolean;
}

/** Asks the real terminal about itself. Nothing waits for it but a program's questions. */
export class Probe implements Informant {
  readonly awaited = new Awaited();
  /** To be sent before the cursor is moved, and before any mode is set. */
  readonly opening: { readonly before: string; readonly after: string };
  findings: Findings;
  private readonly asked = new Set(COLORS);
  private clipboard: string | undefined;
  /** Runs while the terminal is still expected to answer. */
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly questions: Questions,
    modes: Modes,
    private readonly events: { write(bytes: string): void; settled(): void },
  ) {
    this.findings = { facts: NO_FACTS, modes, cursor: undefined, trueColor: false };
    const before = questions.cursor ? [CURSOR] : [];
    const after = [
      ...(questions.features ? FEATURES : []),
      ...(questions.trueColor ? [TRUE_COLOR] : []),
      ...(questions.modes ? MODES : []),
    ];
    const isSilent = before.length + after.length === 0;
    this.opening = { before: this.expect(before), after: isSilent ? '' : this.batch(after) };
  }

  get isWaiting(): boolean {
    return this.timer !== undefined;
  }

  /** Whether `bytes` answered one of our queries. */
  claim(bytes: string): boolean {
    const answer = this.awaited.claim(bytes);
    if (!answer) return false;
    this.findings = { ...this.findings, ...this.interpret(answer) };
    if (!this.awaited.pending) this.settle();
    return true;
  }

  factsFor(ask: string | undefined): Facts | undefined {
    if (this.isWaiting) return undefined;
    const { facts } = this.findings;
    // A terminal that is silent on the first colours will be on the rest.
    const isWorthAsking = ask === CLIPBOARD ? this.questions.clipboard : facts.osc['4;0'] !== undefined;
    if (ask !== undefined && isWorthAsking && !this.asked.has(ask)) {
      this.asked.add(ask);
      this.events.write(this.batch([osc(ask)]));
      return undefined;
    }
    if (ask !== CLIPBOARD) return facts;
    // The clipboard is asked for afresh each time, and never kept.
    const clipboard = this.clipboard ?? '';
    this.clipboard = undefined;
    this.asked.delete(ask);
    return { ...facts, osc: { [CLIPBOARD]: clipboard } };
  }

  /** Makes the terminal mark the point where it has dealt with all that was sent so far. */
  mark(): void {
    this.events.write(this.batch([]));
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private expect(queries: readonly Query[]): string {
    this.awaited.expect(queries.map(([topic]) => topic));
    return queries.map(([, bytes]) => bytes).join('');
  }

  private batch(queries: readonly Query[]): string {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.settle(), PROBE_MS);
    return this.expect([...queries, [SENTINEL.topic, SENTINEL.query]]);
  }

  private settle(): void {
    this.stop();
    this.events.settled();
  }

  private interpret({ topic, value }: Answer): Partial<Findings> {
    const { facts, modes } = this.findings;
    const [kind, id = ''] = topic.split(' ');
    const [first = 0, second = 0] = value.split(';').map(Number);
    switch (kind) {
      case 'cursor':
        return first > 0 && second > 0 ? { cursor: { x: second - 1, y: first - 1 } } : {};
      case 'cell':
        return first > 0 && second > 0 ? { facts: { ...facts, cell: { width: second, height: first } } } : {};
      case 'kitty':
        return { facts: { ...facts, kittyKeyboard: true } };
      case 'other-keys':
        return { facts: { ...facts, otherKeys: true }, modes: { ...modes, otherKeys: first } };
      case 'mode':
        // 1 is set and 2 is reset. Another mouse mode being reset says nothing of the one that is set.
        if (first !== 1 && (first !== 2 || /^100[023]$/.test(id))) return {};
        return { modes: withPrivateMode(modes, Number(id), first === 1) };
      case 'setting':
        if (/^[0-6] q$/.test(value)) return { modes: { ...modes, cursorShape: parseInt(value) } };
        return /[:;]1[:;]2[:;]3m$/.test(value) ? { trueColor: true } : {};
      case 'osc':
        if (id !== CLIPBOARD) return { facts: { ...facts, osc: { ...facts.osc, [id]: value } } };
        this.clipboard = value;
        return {};
      default:
        return {};
    }
  }
}

/** The same actions timed in ftoggle and in tmux's fastest form of each, on a 160 × 50 pty. */

import { type Home, withHome } from '../rig/home';
import { F12 } from '../rig/keys';
import { type Wire, WIRE_HOME } from '../rig/wire';
import { type TableRow } from '../table';
import {
  openWindow,
  startBinding,
  startHotkey,
  startKeptPopup,
  startPane,
  startPopup,
  startWrapper,
} from './contenders';
import { FLOODS, median, medianOf, printFlood } from './samples';

const ROUNDS = 5;

type Figures = Record<string, number>;

async function show(_: Home, wire: Wire): Promise<Figures> {
  await openWindow(wire);
  const ms = await medianOf(15, async () => {
    await wire.quiet(50);
    wire.send(F12);
    await wire.quiet(100);
    return wire.until(F12, 'MARKER');
  });
  return { show: ms };
}

async function typeAndFlood(home: Home, wire: Wire): Promise<Figures> {
  await wire.until('\r', home.prompt);
  await wire.quiet(300);
  const echo = await medianOf(100, async () => {
    const ms = await wire.until('Z', 'Z');
    wire.send('\x7f');
    await wire.quiet(20);
    return ms;
  });
  const seconds: Figures = {};
  const before = wire.received;
  for (const [name, text] of Object.entries(FLOODS)) {
    home.write('flood', text);
    seconds[name] = await printFlood(wire);
  }
  const floods = Object.values(seconds).reduce((sum, each) => sum + each);
  return { ...seconds, echo, floods, sent: (wire.received - before) / 1e6 };
}

async function inWindow(home: Home, wire: Wire): Promise<Figures> {
  await openWindow(wire);
  return typeAndFlood(home, wire);
}

/** How each is started, and what is then done. */
const RUNS = {
  keptPopup: [startKeptPopup, show],
  hotkey: [startHotkey, show],
  binding: [startBinding, show],
  popup: [startPopup, inWindow],
  pane: [startPane, typeAndFlood],
  wrapped: [startWrapper, show],
  window: [startWrapper, inWindow],
  hidden: [startWrapper, typeAndFlood],
} as const;

type Run = keyof typeof RUNS;

const ROWS: readonly (readonly [what: string, figure: string, ours: Run, theirs: Run, target: number])[] = [
  ['Key to window drawn, wrapped (ms)', 'show', 'wrapped', 'keptPopup', 0.33],
  ['The same, by the shell hotkey (ms)', 'show', 'hotkey', 'keptPopup', 0.67],
  ['The same, by the tmux binding (ms)', 'show', 'binding', 'keptPopup', 1.25],
  ['Key echo in the window (ms)', 'echo', 'window', 'popup', 1.5],
  ['Key echo while hidden (ms)', 'echo', 'hidden', 'pane', 1.5],
  ['8 MB in the window, plain (s)', 'plain', 'window', 'popup', 0.7],
  ['8 MB in the window, true colour (s)', 'true colour', 'window', 'popup', 0.33],
  ['8 MB in the window, CJK (s)', 'CJK', 'window', 'popup', 0.33],
  ['Bytes sent for those three (MB)', 'sent', 'window', 'popup', 0.05],
  ['The three through the hidden wrapper (s)', 'floods', 'hidden', 'pane', 0.5],
];

/** Rounds take turns, so that a busy spell on the machine falls on both sides. */
export async function versusTmux(): Promise<TableRow[]> {
  const rounds: Record<string, Figures>[] = [];
  while (rounds.length < ROUNDS) {
    const round: Record<string, Figures> = {};
    for (const [name, [start, act]] of Object.entries(RUNS)) {
      round[name] = await withHome(async (home) => act(home, await start(home)), WIRE_HOME);
    }
    rounds.push(round);
  }
  const typical = (run: Run, figure: string): number => median(rounds.map((round) => round[run]![figure]!));
  return ROWS.map(([what, figure, ours, theirs, target]) => {
    const [ftoggle, peer] = [typical(ours, figure), typical(theirs, figure)];
    return [what, ftoggle.toFixed(2), peer.toFixed(2), (ftoggle / peer).toPrecision(2), target];
  });
}

/** Full-screen programs' output, timed in ftoggle and in tmux: in a window, and with none showing. */

import { type Home, withHome } from '../rig/home';
import { type Wire, WIRE_HOME } from '../rig/wire';
import { type TableRow } from '../table';
import { openWindow, startPane, startPopup, startWrapper } from './contenders';
import { median, printFlood } from './samples';
import { type Shape, shapes } from './shapes';

const ROUNDS = 3;
const RESET = '\x1bc';

const opened =
  (start: (home: Home) => Promise<Wire>) =>
  async (home: Home): Promise<Wire> => {
    const wire = await start(home);
    await openWindow(wire);
    return wire;
  };

const STARTS = {
  window: opened(startWrapper),
  popup: opened(startPopup),
  hidden: startWrapper,
  pane: startPane,
};

/** The seconds that each shape takes. */
async function printEach(home: Home, wire: Wire, all: readonly Shape[]): Promise<number[]> {
  const seconds = [];
  await wire.quiet(300);
  for (const { bytes } of all) {
    home.write('flood', Buffer.from(bytes + RESET, 'latin1'));
    seconds.push(await printFlood(wire));
  }
  return seconds;
}

export async function screens(): Promise<TableRow[]> {
  const all = await withHome(shapes, WIRE_HOME);
  const rounds: Record<string, number[]>[] = [];
  while (rounds.length < ROUNDS) {
    const round: Record<string, number[]> = {};
    for (const [name, start] of Object.entries(STARTS))
      round[name] = await withHome(async (home) => printEach(home, await start(home), all), WIRE_HOME);
    rounds.push(round);
  }
  return all.map(({ name }, index) => {
    const compare = (...names: (keyof typeof STARTS)[]): string => {
      const [ours = 0, theirs = 0] = names.map((each) => median(rounds.map((round) => round[each]![index]!)));
      return `${(ours / theirs).toFixed(2)} (${ours.toFixed(2)} s against ${theirs.toFixed(2)})`;
    };
    return [name, compare('window', 'popup'), compare('hidden', 'pane')];
  });
}

/** The same actions timed in ftoggle and in tmux's fastest form of each, on a 160 × 50 pty. */

import { F12, PROMPT, withHome } from '../rig.mjs';
import { FLOODS, median, medianOf, printFlood } from './samples.mjs';

const ROUNDS = 5;

function tmux(home, binding) {
  home.write(
    'conf',
    `set -g status off\nset -g history-limit 10000\nset -as terminal-features ',xterm*:RGB'\n${binding}\n`,
  );
  return home.terminal(['tmux', '-S', `${home.dir}/tmux0`, '-f', 'conf']);
}

const START = {
  wrapper: (home) => home.terminal(['ftoggle', 'wrap']),
  hotkey: (home) => (home.write('.bashrc', 'eval "$(ftoggle init bash)"\n', 'a'), home.terminal(['bash'])),
  binding: (home) => tmux(home, home.run('ftoggle', 'init', 'tmux')),
  pane: (home) => tmux(home, ''),
  popup: (home) => tmux(home, 'bind -n F12 display-popup -w 80% -h 80% -E bash'),
  keptPopup(home) {
    const attach = `env -u TMUX tmux -S ${home.dir}/tmux0 new -A -s float`;
    return tmux(
      home,
      `bind -n F12 if -F '#{==:#S,float}' detach { display-popup -w 80% -h 80% -E '${attach}' }`,
    );
  },
};

async function openWindow(wire) {
  await wire.quiet(300);
  wire.send(F12);
  await wire.quiet(800);
  await wire.until("clear; echo MAR''KER\r", 'MARKER');
}

async function show(_, wire) {
  await openWindow(wire);
  const ms = await medianOf(15, async () => {
    await wire.quiet(50);
    wire.send(F12);
    await wire.quiet(100);
    return wire.until(F12, 'MARKER');
  });
  return { show: ms };
}

async function typeAndFlood(home, wire) {
  await wire.until('\r', PROMPT);
  await wire.quiet(300);
  const echo = await medianOf(100, async () => {
    const ms = await wire.until('Z', 'Z');
    wire.send('\x7f');
    await wire.quiet(20);
    return ms;
  });
  const figures = { echo, floods: 0 };
  const before = wire.received;
  for (const [name, text] of Object.entries(FLOODS)) {
    home.write('flood', text);
    figures[name] = await printFlood(wire);
    figures.floods += figures[name];
  }
  return { ...figures, sent: (wire.received - before) / 1e6 };
}

const inWindow = async (home, wire) => (await openWindow(wire), typeAndFlood(home, wire));

const SCENARIOS = { keptPopup: show, hotkey: show, binding: show, popup: inWindow, pane: typeAndFlood };
const RUNS = {
  ...Object.fromEntries(Object.entries(SCENARIOS).map(([name, act]) => [name, [START[name], act]])),
  wrapped: [START.wrapper, show],
  window: [START.wrapper, inWindow],
  hidden: [START.wrapper, typeAndFlood],
};

/** What, the figure, ftoggle's run, tmux's run, and the ratio aimed at. */
const ROWS = [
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
export async function versusTmux() {
  const rounds = [];
  while (rounds.length < ROUNDS) {
    const round = {};
    for (const [name, [start, act]] of Object.entries(RUNS)) {
      round[name] = await withHome(async (home) => act(home, await start(home)));
    }
    rounds.push(round);
  }
  return ROWS.map(([what, figure, ours, theirs, target]) => {
    const [ftoggle, peer] = [ours, theirs].map((run) => median(rounds.map((round) => round[run][figure])));
    return [what, ftoggle.toFixed(2), peer.toFixed(2), (ftoggle / peer).toPrecision(2), target];
  });
}

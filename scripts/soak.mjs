/** `npm run soak [-- TOGGLES]`: toggles with random drags, resizes, floods and killed clients. Fails on a leak. */

import assert from 'node:assert';
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { childrenOf, CORNER, F12, memoryOf, mouse, PROMPT, seeded, withHome } from './rig.mjs';
import { printTable } from './table.mjs';

const TOGGLES = Number(process.argv[2] ?? 10_000);
const CHECKPOINTS = 5;
const LEFT_WINDOW = '\x1b[?1049l';
const random = seeded(Number(process.env.SOAK_SEED ?? 1));

async function disturb(wire) {
  const [x, y] = [random(160), random(50)];
  switch (random(12)) {
    case 0:
      // Maximised, the corner is at a known place.
      return wire.send(
        `\x1b[23;2~${mouse(0, 0, 0)}${mouse(32, x >> 1, y >> 1)}${mouse(0, x >> 2, y >> 2, 'm')}`,
      );
    case 1:
      return wire.send(
        mouse(0, x, y) + mouse(32, random(200), random(60)) + mouse(32, random(200), random(60)),
      );
    case 2:
      return wire.send(`\x1b[1;${[2, 5][random(2)]}${'ABCD'[random(4)]}`.repeat(random(9)));
    case 3:
      return wire.pty.resize(60 + random(140), 20 + random(40));
    case 4:
      return wire.send(`seq ${random(20_000)}\r`);
  }
}

async function clientGone(shell) {
  const deadline = Date.now() + 60_000;
  while (childrenOf(shell.pid).length > 0) {
    assert(Date.now() < deadline, 'a client outlived its window');
    await sleep(1);
  }
}

async function census(home, wrapper, toggles, kills) {
  // Memory is given back after a pause.
  await sleep(4000);
  const server = home.serverPid;
  const descendants = (pid) => childrenOf(pid).reduce((count, child) => count + 1 + descendants(child), 0);
  const fds = [server, wrapper.pid].map((pid) => readdirSync(`/proc/${pid}/fd`).length);
  const memory = [server, wrapper.pid].map((pid) => Math.round(memoryOf(pid, 'Private_Dirty')));
  return { toggles, kills, fds, processes: descendants(server), memory };
}

const counts = await withHome(async (home) => {
  home.write('.bashrc', 'eval "$(ftoggle init bash)"\n', 'a');
  // A random click would hide the window, and put the toggles out of step.
  home.write('.config/ftoggle/config.toml', '[window]\nhide_on_outside_click = false\n');
  const [wrapper, plain] = [await home.terminal(['ftoggle', 'wrap']), await home.terminal(['bash'])];
  await wrapper.until(F12, CORNER);
  await wrapper.until('kept=$$; seq 20000; echo "first$kept."\r', '20000');
  await wrapper.until(F12, LEFT_WINDOW);
  const [shell] = childrenOf(home.serverPid);
  const results = [];
  let kills = 0;
  for (let toggles = 2; toggles <= TOGGLES; toggles += 2) {
    const wire = random(4) === 0 ? plain : wrapper;
    // One show in ten from the plain shell is by the command; the rest are by the key.
    await wire.until(wire === plain && random(10) === 0 ? 'ftoggle\r' : F12, CORNER);
    await disturb(wire);
    if (wire === plain && random(8) === 0) {
      await wire.quiet(20);
      const restored = wire.until('', LEFT_WINDOW);
      for (const client of childrenOf(plain.pid))
        process.kill(client, ['SIGKILL', 'SIGTERM', 'SIGHUP'][random(3)]);
      await restored;
      kills++;
      await wire.quiet(50);
      await wire.until('\x15stty sane\n', PROMPT);
    } else {
      await wire.until(F12, LEFT_WINDOW);
    }
    if (wire === plain) await clientGone(plain);
    if (toggles % (TOGGLES / CHECKPOINTS) === 0) results.push(await census(home, wrapper, toggles, kills));
  }
  await wrapper.until(`${F12}\x15clear; echo; echo "last$kept."\r`, `last${shell}.`);
  return results;
});

printTable(
  [
    'Toggles',
    'Clients killed',
    'Open fds: server; wrapper',
    "Server's descendants",
    'Private MB: server; wrapper',
  ],
  counts.map(({ toggles, kills, fds, processes, memory }) => [
    toggles,
    kills,
    fds.join('; '),
    processes,
    memory.join('; '),
  ]),
);
const [first, last] = [counts[0], counts.at(-1)];
assert.deepEqual([last.fds, last.processes], [first.fds, first.processes], 'fds or processes leak');
assert(
  last.memory.every((megabytes, index) => megabytes < first.memory[index] * 1.5),
  'memory grows',
);
console.log('The shell survived, and nothing leaked.');

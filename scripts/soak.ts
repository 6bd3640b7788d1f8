/** `npm run soak [-- TOGGLES]`: toggles with random drags, resizes, floods and killed clients. Fails on a leak. */

import assert from 'node:assert';
import { readdirSync } from 'node:fs';
import { pause } from '../src/system/pause';
import { childrenOf } from '../src/system/proc';
import { type Home, withHome } from './rig/home';
import { F12, mouse } from './rig/keys';
import { megabytesOf } from './rig/processes';
import { seeded } from './rig/random';
import { CORNER, Wire, WIRE_HOME } from './rig/wire';
import { printTable } from './table';

const TOGGLES = Number(process.argv[2] ?? 10_000);
const CHECKPOINTS = 5;
const LEFT_WINDOW = '\x1b[?1049l';
const random = seeded(Number(process.env.SOAK_SEED ?? 1));

interface Census {
  readonly toggles: number;
  readonly kills: number;
  /** Of the server, then of the wrapper. */
  readonly fds: number[];
  readonly memory: number[];
  readonly processes: number;
}

function disturb(wire: Wire): void {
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
      return wire.session.pty.resize(60 + random(140), 20 + random(40));
    case 4:
      return wire.send(`seq ${random(20_000)}\r`);
  }
}

async function clientGone(shell: Wire): Promise<void> {
  const deadline = Date.now() + 60_000;
  while (childrenOf(shell.pid).length > 0) {
    assert(Date.now() < deadline, 'a client outlived its window');
    await pause(1);
  }
}

async function census(home: Home, wrapper: Wire, toggles: number, kills: number): Promise<Census> {
  // Memory is given back after a pause.
  await pause(4000);
  const server = (await home.status()).pid;
  const descendants = (pid: number): number =>
    childrenOf(pid).reduce((count, child) => count + 1 + descendants(child), 0);
  const fds = [server, wrapper.pid].map((pid) => readdirSync(`/proc/${pid}/fd`).length);
  const memory = [server, wrapper.pid].map((pid) => Math.round(megabytesOf(pid, 'Private_Dirty')));
  return { toggles, kills, fds, processes: descendants(server), memory };
}

async function soak(home: Home): Promise<Census[]> {
  home.init('bash');
  // A random click would hide the window, and put the toggles out of step.
  home.configure('[window]\nhide_on_outside_click = false\n');
  const [wrapper, plain] = [await Wire.start(home, ['ftoggle', 'wrap']), await Wire.start(home, ['bash'])];
  await wrapper.until(F12, CORNER);
  await wrapper.until('kept=$$; seq 20000; echo "first$kept."\r', '20000');
  await wrapper.until(F12, LEFT_WINDOW);
  const [shell] = childrenOf((await home.status()).pid);
  const results: Census[] = [];
  let kills = 0;
  for (let toggles = 2; toggles <= TOGGLES; toggles += 2) {
    const wire = random(4) === 0 ? plain : wrapper;
    // One show in ten from the plain shell is by the command; the rest are by the key.
    await wire.until(wire === plain && random(10) === 0 ? 'ftoggle\r' : F12, CORNER);
    disturb(wire);
    if (wire === plain && random(8) === 0) {
      await wire.quiet(20);
      const restored = wire.until('', LEFT_WINDOW);
      for (const client of childrenOf(plain.pid))
        process.kill(client, ['SIGKILL', 'SIGTERM', 'SIGHUP'][random(3)]);
      await restored;
      kills++;
      await wire.quiet(50);
      await wire.until('\x15stty sane\n', home.prompt);
    } else {
      await wire.until(F12, LEFT_WINDOW);
    }
    if (wire === plain) await clientGone(plain);
    if (toggles % (TOGGLES / CHECKPOINTS) === 0) results.push(await census(home, wrapper, toggles, kills));
  }
  await wrapper.until(`${F12}\x15clear; echo; echo "last$kept."\r`, `last${shell}.`);
  return results;
}

function judge(counts: Census[]): void {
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
  const [first, last] = [counts[0]!, counts.at(-1)!];
  assert.deepEqual([last.fds, last.processes], [first.fds, first.processes], 'fds or processes leak');
  assert(
    last.memory.every((megabytes, index) => megabytes < first.memory[index]! * 1.5),
    'memory grows',
  );
  console.log('The shell survived, and nothing leaked.');
}

void withHome(soak, WIRE_HOME).then(judge);

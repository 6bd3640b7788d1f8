/** A program that suspends itself is woken where no shell would do it, and left to its shell elsewhere. */

import { type Home } from '../../scripts/rig/home';
import { eventually } from '../../scripts/rig/poll';
import { homeTest, needing } from '../support/home-test';
import { Terminal } from '../support/terminal';

const CTRL_Z = '\x1a';

/** As editors do it: by a signal that cannot be discarded, or by one that can and a wait for SIGCONT. */
function writeEditors(home: Home) {
  const editor = (suspend: string) =>
    `stty raw -echo; printf editing; head -c 1 >/dev/null; ${suspend}; printf ' resumed'; head -c 1`;
  home.script('stops', editor('kill -s STOP $$'));
  home.script('waits', editor(`trap 'woken=1' CONT; kill -s TSTP 0; until [ "$woken" ]; do sleep .05; done`));
}

for (const place of ['ftoggle run --', 'ftoggle --', 'ftoggle wrap --']) {
  for (const [command, key] of [
    ['stops', 'x'],
    ["sh -c 'stops; true'", 'x'],
    ['timeout --foreground 100 stops', 'x'],
    ['waits', CTRL_Z],
    ["sh -c 'waits; true'", CTRL_Z],
  ]) {
    homeTest(`${place} ${command}`, async (home) => {
      writeEditors(home);
      const term = await Terminal.start(home);
      await term.enter(`${place} ${command}; echo back$?`);
      await term.see('editing');
      await term.send(key);
      await term.see('editing resumed');
      await term.send('q');
      await term.see('back0');
    });
  }
}

needing('top')('top goes on after Ctrl+Z in a run', async (home) => {
  const term = await Terminal.start(home);
  await term.enter('ftoggle run -- top; echo back$?');
  await term.seeInside('PID');
  await term.send(CTRL_Z);
  await eventually(async () => {
    await term.send('q');
    expect(await term.text()).toMatch('back0');
  });
});

for (const start of ['ftoggle', "ftoggle -- sh -c 'bash; true'", 'ftoggle run -- timeout 100 bash']) {
  homeTest(`suspend returns in the shell of ${start}`, async (home) => {
    const term = await Terminal.start(home);
    await term.open(`${start}\r`);
    await term.enter('suspend; echo awake$?');
    await term.seeInside('awake0');
  });
}

homeTest("a job of the window's shell stays stopped until fg", async (home) => {
  writeEditors(home);
  const term = await Terminal.opened(home);
  await term.enter('stops');
  await term.seeInside('editing');
  await term.send(CTRL_Z);
  await term.seeInside('Stopped');
  // Longer than the wait before a program is woken.
  await term.enter('sleep 1.5; jobs; echo listed$?');
  await term.seeInside(/Stopped +stops\nlisted0/);
  expect(await term.inside()).not.toContain('resumed');
  await term.enter('fg');
  await term.seeInside('resumed');
});

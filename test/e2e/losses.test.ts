/** When a server dies, the terminal that showed its window says so, and so does the next window. */

import { rmSync } from 'node:fs';
import { type Home } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { isAlive } from '../../scripts/rig/processes';
import { homeTest, needing } from '../support/home-test';
import { Terminal } from '../support/terminal';

const LOST = 'the last shell was lost';

async function kill(home: Home, signal: string) {
  const { pid } = await home.status();
  process.kill(pid, signal);
  await eventually(() => expect(isAlive(pid)).toBe(false));
}

/** Once the server has written its script, a hotkey lends by that, and not by the command. */
async function showAgain(home: Home, term: Terminal) {
  await eventually(() => expect(home.has('run/default.lend')).toBe(true));
  await term.hide();
  await term.run('true');
  await term.open(F12);
}

for (const signal of ['SIGKILL', 'SIGALRM', 'SIGTERM']) {
  homeTest(`${signal} is told above a wrapped prompt, and once in the next window`, async (home) => {
    const term = await Terminal.wrapped(home);
    await term.enter('seq 50');
    await term.see(/\n50\n\$$/);
    await term.send('echo half');
    await term.see('$ echo half');
    await term.open(F12);
    await kill(home, signal);
    await term.see(new RegExp(`\n50\nftoggle: ${LOST}.*\n\\$ echo half$`));
    await term.enter('-typed');
    await term.see(/\n\$ echo half-typed\nhalf-typed\n\$$/);
    await term.open(F12);
    await term.see(new RegExp(`╰.*${LOST}: its server got ${signal}`));
    await term.hide();
    await term.open(F12);
    expect(await term.text()).not.toMatch(/╰.*lost/);
  });
}

homeTest('a death while hidden is told by the next window, also after a show that failed', async (home) => {
  const term = await Terminal.opened(home, { columns: 80, rows: 24 });
  await term.hide();
  await term.run('true');
  await kill(home, 'SIGKILL');
  expect((await home.ftoggle('show')).stderr).toContain('a terminal is needed');
  await term.open();
  await term.see(`${LOST}: its server died`);
});

homeTest('a note that was deleted is back after the next show', async (home) => {
  const term = await Terminal.opened(home);
  await term.hide();
  await term.run('true');
  rmSync(home.path('run/default.loss'));
  await term.open();
  await eventually(() =>
    expect(home.read('run/default.loss')).toContain(`"pid":${home.read('run/default.pid').trim()},`),
  );
});

homeTest('a restart of the system is given as the reason', async (home) => {
  const term = await Terminal.opened(home);
  await kill(home, 'SIGKILL');
  await term.see(`ftoggle: ${LOST}`);
  home.write('run/default.loss', home.read('run/default.loss').replace(/"boot":"./, '"boot":"x'));
  await term.open();
  await term.see(`${LOST}: the system restarted`);
});

homeTest('a covered full-screen program is not written over', async (home) => {
  const term = await Terminal.wrapped(home);
  await term.record('\x1b[?1049h');
  const before = await term.text();
  await term.open(F12);
  await kill(home, 'SIGKILL');
  await term.send('x');
  await term.expectInput('x');
  await eventually(async () => expect(await term.text()).toBe(before));
});

for (const shell of ['bash', 'zsh', 'fish'] as const) {
  for (const signal of ['SIGKILL', 'SIGTERM']) {
    needing(shell)(`${signal} is told after the hotkey of ${shell}`, async (home) => {
      home.init(shell);
      const term = await Terminal.start(home, { command: [shell] });
      await term.open(F12);
      await eventually(() => expect(home.has('run/default.lend')).toBe(true));
      await term.hide();
      await term.enter('echo ready$HOME');
      await term.see(/^ready.*\n\$$/m);
      await term.send('echo half');
      await term.see('$ echo half');
      await term.open(F12);
      await kill(home, signal);
      await term.see(new RegExp(`\nftoggle: ${LOST}.*\n\\$ echo half$`));
    });
  }
}

for (const lender of ['the command', 'the script']) {
  for (const [shell, prompt] of [
    ['zsh', String.raw`PS1=$'top\n$ '`],
    ['fish', "function fish_prompt; printf 'top\\n$ '; end"],
  ] as const) {
    needing(shell)(
      `it is told by ${lender} on a line of its own, at a two-line prompt of ${shell}`,
      async (home) => {
        home.addToRc(shell, prompt);
        home.init(shell);
        const term = await Terminal.start(home, { command: [shell] });
        await term.open(F12);
        if (lender === 'the script') await showAgain(home, term);
        await kill(home, 'SIGKILL');
        await term.seeNoWindow();
        await term.enter('echo typed');
        await term.see(new RegExp(`^ftoggle: ${LOST}[^]*^\\$ echo typed\ntyped`, 'm'));
      },
    );
  }

  needing('tmux')(`it is told in tmux's status line by ${lender}`, async (home) => {
    home.write('tmux.conf', `set -g display-time 0\n${(await home.ftoggle('init', 'tmux')).stdout}`);
    const term = await Terminal.start(home, {
      command: ['tmux', '-S', home.tmux().socket, '-f', 'tmux.conf'],
    });
    await term.open(F12);
    if (lender === 'the script') await showAgain(home, term);
    await kill(home, 'SIGKILL');
    await term.see(new RegExp(`\nftoggle: ${LOST}.*$`));
  });
}

const ORDERLY: Record<string, (home: Home, term: Terminal) => unknown> = {
  exit: (_, term) => term.enter('exit'),
  'ftoggle kill': (home) => home.ftoggle('kill'),
  'ftoggle kill of a hung server': async (home, term) => {
    await term.hide();
    process.kill((await home.status()).pid, 'SIGSTOP');
    await home.ftoggle('kill');
  },
};

for (const [way, end] of Object.entries(ORDERLY)) {
  homeTest(`nothing is told after ${way}`, async (home) => {
    const term = await Terminal.wrapped(home);
    await term.open(F12);
    const { pid } = await home.status();
    await end(home, term);
    await eventually(() => expect(isAlive(pid)).toBe(false));
    await term.seeNoWindow();
    await term.open(F12);
    expect(term.output).not.toContain('lost');
  });
}

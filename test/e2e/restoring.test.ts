/** On every way out, the terminal is as it was. */

import { type Home } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { isAlive } from '../../scripts/rig/processes';
import { childrenOf } from '../../src/system/proc';
import { homeTest, needing } from '../support/home-test';
import { rect } from '../support/screen';
import { Terminal } from '../support/terminal';
import { TmuxTerminal } from '../support/tmux-terminal';

const DISRUPT = String.raw`printf '\e[?1003h\e[?1h\e=\e[6 q\e[>3u\e[>4;2m\e[?1004h\e[?25l\e[31m'; echo set$?; sleep 100`;

const childOf = (pid: number) => childrenOf(pid)[0];
const server = async (home: Home) => (await home.status()).pid;

const WAYS: Record<string, (term: Terminal, home: Home) => unknown> = {
  'the key': (term) => term.send(F12),
  'SIGTERM to the client': (term) => process.kill(childOf(term.pty.pid), 'SIGTERM'),
  'SIGHUP to the client': (term) => process.kill(childOf(term.pty.pid), 'SIGHUP'),
  'SIGTERM to the server': async (_, home) => process.kill(await server(home), 'SIGTERM'),
  'SIGKILL to the server': async (_, home) => process.kill(await server(home), 'SIGKILL'),
  'ftoggle kill': (_, home) => home.ftoggle('kill'),
};

for (const [way, leave] of Object.entries(WAYS)) {
  homeTest(`after ${way}`, async (home) => {
    // With no line editor, whose own modes would hide a fault.
    const script = String.raw`printf '\e[>1u\e[?2004h$ '; stty -g > before; read; ftoggle 2>/dev/null; stty -g > after; read`;
    const term = await Terminal.start(home, { command: ['bash', '-c', script], rich: true });
    const before = term.state();
    await term.open('\r');
    await term.enter(DISRUPT);
    await term.seeInside('set0');
    await term.seeState({ mouseTrackingMode: 'any', applicationCursorKeysMode: true, kitty: [3, 1, 1, 1] });
    await leave(term, home);
    await eventually(() => expect(home.read('after')).toBe(home.read('before')));
    await term.seeState({ ...before, cursor: [0, 1, 'block', false] });
    expect(await term.text()).toBe('$');
    expect(term.output.match(/\x1b\[>4;\dm/g)).toEqual(['\x1b[>4;2m', '\x1b[>4;0m']);
  });
}

homeTest('after SIGKILL to the client, the server restores it', async (home) => {
  const script = "printf '$ '; stty -g > before; read; ftoggle; sleep 100";
  const term = await Terminal.start(home, { command: ['bash', '-c', `exec 2>/dev/null; ${script}`] });
  await term.open('\r');
  await term.enter(DISRUPT);
  await term.seeInside('set0');
  process.kill(childOf(term.pty.pid), 'SIGKILL');
  await term.seeState({ type: 'normal', mouseTrackingMode: 'none', applicationCursorKeysMode: false });
  const settings = async () => (await home.run('stty', ['-F', term.pty['_pty'], '-g'])).stdout;
  await eventually(async () => expect(await settings()).toBe(home.read('before')));
});

homeTest('after the server hangs', async (home) => {
  const term = await Terminal.opened(home);
  const pid = await server(home);
  process.kill(pid, 'SIGSTOP');
  await term.see('ftoggle: the server does not answer');
  await term.seeState({ type: 'normal', mouseTrackingMode: 'none' });
  expect((await home.ftoggle('kill')).status).toBe(0);
  await eventually(() => expect(isAlive(pid)).toBe(false));
});

needing('tmux')('as a second emulator sees it', async (home) => {
  const term = await TmuxTerminal.start(home, [
    'bash',
    '-c',
    "seq 40; printf '$ '; stty -echo; read; ftoggle; read",
  ]);
  const before = await term.snapshot();
  await term.open('\r');
  await term.enter(DISRUPT);
  await term.seeInside('set0');
  await term.hide();
  await eventually(async () => expect(await term.snapshot()).toBe(before));
});

homeTest(
  'a late answer to a probe reaches no shell, and the first frame does not wait for it',
  async (home) => {
    const term = await Terminal.start(home, { rich: true });
    term.withheld = [];
    await term.send('ftoggle\r');
    await term.seeWindow();
    await term.hide();
    const answers = term.withheld.join('');
    expect(answers).toContain('\x1b]11;rgb:');
    const middle = answers.indexOf('\x1b]11;') + 9;
    await term.send(answers.slice(0, middle));
    await term.send(answers.slice(middle));
    await term.see(/^\$ ftoggle\n\$$/);
    await term.enter('echo clean');
    await term.see('$ ftoggle\n$ echo clean\nclean');
  },
);

needing('tmux')('after the terminal was widened, no border is left in its history', async (home) => {
  const term = await TmuxTerminal.start(home, ['ftoggle', 'wrap'], 60, 14);
  await term.run('seq 30');
  await term.open(F12);
  await term.tmux('resize-window', '-x', '70');
  await term.seeWindow(rect(7, 1, 56, 11));
  await term.hide();
  expect(await term.snapshot()).not.toMatch(/[│─]/);
});

import { type Home } from '../../scripts/rig/home';
import { drag, F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { Emulator } from '../../src/emulator/emulator';
import { textOf } from '../../src/history/lines';
import { captureScreen } from '../../src/tmux/capture';
import { Tmux } from '../../src/tmux/tmux';
import { needing } from '../support/home-test';
import { rect } from '../support/screen';
import { waitFor } from '../support/shell';
import { Terminal } from '../support/terminal';

async function startTmux(home: Home, settings = '', ...flags: string[]) {
  const { socket, run } = home.tmux();
  const binding = (await home.ftoggle('init', 'tmux', ...flags)).stdout;
  home.write('tmux.conf', `set -g status-right STATUS\nset -g default-command bash\n${settings}\n${binding}`);
  const client = (...args: string[]) =>
    Terminal.start(home, { command: ['tmux', '-S', socket, '-f', 'tmux.conf', ...args] });
  const clients = async () => (await run('list-clients')).split('\n').length - 1;
  return { term: await client(), client, tmux: run, socket, clients };
}

for (const mouse of ['on', 'off']) {
  needing('tmux')(
    `the binding floats over live panes and the status line, with mouse ${mouse}`,
    async (home) => {
      home.write('sub/file', '');
      const { term, tmux, clients } = await startTmux(home, `set -g mouse ${mouse}`);
      await tmux('split-window', '-h', '-d', "printf '%49s\\n' right; cat");
      await term.enter(`cd sub; clear; ${waitFor('../go')}; echo live$?`);
      await term.see(/^ +│ +right/);
      const layout = await tmux('display', '-p', '#{window_layout}');
      for (const round of [1, 2]) {
        await term.open(F12);
        home.write('go', '');
        await term.see(/^live0 +│ +right[^]*STATUS$/);
        await term.send(drag([50, 2 + round], [52, 3 + round]));
        await term.seeWindow(rect(10 + 2 * round, 3 + round, 80, 24));
        expect(await tmux('display', '-p', '#{window_layout}')).toBe(layout);
        await term.enter('ls');
        await term.seeInside('file');
        await term.hide();
        await eventually(async () => expect(await clients()).toBe(1));
      }
    },
  );
}

needing('tmux')(
  'ftoggle typed in a pane returns at once, on the right one of several sessions and clients',
  async (home) => {
    const { term, client, clients } = await startTmux(home);
    const others = [await client('new', '-s', 'other'), await client('attach', '-t', '0')];
    for (const each of [term, others[0], others[1], term]) {
      await each.open('clear; ftoggle; echo back$?\r');
      await each.see(/^back0/);
      await each.hide();
      await eventually(async () => expect(await clients()).toBe(3));
    }
  },
);

needing('tmux')(
  'with tmux inside a wrapper, the command shows a window that one key press hides',
  async (home) => {
    const term = await Terminal.wrapped(home);
    await term.enter(`tmux -S ${home.tmux().socket} -f /dev/null new bash`);
    await term.see('[0] 0:');
    await term.open('ftoggle\r');
    await term.hide();
  },
);

needing('tmux')("Home and End are xterm's, and what follows the key goes to the pane", async (home) => {
  const { term } = await startTmux(home);
  await term.open(F12);
  await term.record();
  await term.send('\x1b[H\x1b[F');
  await term.expectInput('\x1b[H\x1b[F');
  await term.send(`${F12}after`);
  await term.see(/^\$ after/);
  await term.send(`${F12}-at-once`);
  await term.see(/^\$ after-at-once[^]*╭/);
});

needing('tmux')('a session chosen from the window is the one left on screen', async (home) => {
  const { term, tmux, socket, clients } = await startTmux(home);
  await tmux('new', '-d', '-s', 'other');
  await term.open(F12);
  await term.see('STATUS');
  await term.enter(`tmux -S ${socket} switch-client -t other; exit`);
  await term.seeNoWindow();
  await term.see('[other]');
  await eventually(async () => expect(await clients()).toBe(1));
});

needing('tmux')('a killed server leaves neither a popup nor a client', async (home) => {
  const { term, clients } = await startTmux(home);
  await term.open(F12);
  process.kill((await home.status()).pid, 'SIGKILL');
  await term.seeNoWindow();
  await term.run('true');
  await eventually(async () => expect(await clients()).toBe(1));
});

needing('tmux')('the window follows the client as it shrinks and grows', async (home) => {
  const { term } = await startTmux(home);
  await term.open(F12);
  term.resize(50, 20);
  await term.seeWindow(rect(5, 2, 40, 16));
  term.resize(150, 40);
  await term.seeWindow(rect(15, 4, 120, 32));
});

needing('tmux')('OSC 52 and notifications get through tmux', async (home) => {
  const { term } = await startTmux(home);
  await term.open(F12);
  await term.enter(String.raw`printf '\e]52;c;aGk=\a\e]9;hello\a'`);
  await term.seeOutput(/\x1b\]52;c?;aGk=/);
  await term.seeOutput('\x1b]9;hello\x07');
});

needing('tmux')('a title, a key and a command stay text in the binding', async (home) => {
  const text = `it's "$(touch pwned)" #(touch pwned) #{pid} #[x] ~ %1 $HOME \\;`;
  const { term } = await startTmux(
    home,
    '',
    '--key',
    'alt+;',
    '--title',
    text,
    '--',
    'sh',
    '-c',
    'printf %s "$0"; cat',
    text,
  );
  await term.send('\x1b;');
  await term.seeInside(text);
  await term.see(`╭─ ${text} ─`);
  expect(home.has('pwned')).toBe(false);
});

needing('tmux')('an older tmux gets a clear message', async (home) => {
  const { term } = await startTmux(home);
  const real = (await home.run('sh', ['-c', 'command -v tmux'])).stdout.trim();
  home.script('tmux', `[ "$1" = -V ] && echo tmux 3.2a || exec ${real} "$@"`);
  await term.enter('hash -r; ftoggle');
  await term.see('ftoggle: tmux 3.3 or later is needed, and this is 3.2a');
});

needing('tmux')('where a popup is a pane, the screen is rebuilt from the other panes', async (home) => {
  const { term, tmux, socket } = await startTmux(home);
  await tmux('split-window', '-h', '-d', 'echo right; cat');
  await term.see('│right');
  const size = { width: 100, height: 30 };
  const backdrop = new Emulator(size, 0);
  backdrop.write(await captureScreen(Tmux.of({ ...home.env, TMUX: `${socket},1,0` })!, '/dev/none'));
  expect(textOf(backdrop.lines, { from: 0, to: Infinity }).trimEnd()).toBe(
    (await term.text()).replace(/\n.*STATUS$/, ''),
  );
});

needing('tmux')('no client is read-only, which would make send-keys fail from 3.7', async (home) => {
  const { term, tmux, clients } = await startTmux(home);
  await term.open(F12);
  await eventually(async () => expect(await clients()).toBe(2));
  expect(await tmux('list-clients', '-F', '#{client_readonly}')).toBe('0\n0\n');
  await tmux('send-keys', 'ftoggle', 'Enter');
  await term.seeNoWindow();
});

for (const lock of ['lock-session', 'lock-client']) {
  needing('tmux')(`after ${lock} and an unlock, the backdrop is live`, async (home) => {
    const { term, tmux } = await startTmux(home, "set -g lock-command 'echo LOCKED; read key'");
    await term.open(F12);
    await term.see('STATUS');
    await tmux(lock);
    await term.see(/^LOCKED$/);
    await eventually(async () =>
      expect(await tmux('list-clients', '-F', '#{client_flags}')).toMatch(/^(?!.*suspended).*ignore-size/m),
    );
    await term.enter('');
    await tmux('send-keys', 'echo live$?', 'Enter');
    await term.see(/live0[^]*╭[^]*STATUS$/);
  });
}

needing('tmux')('typing in the window counts as activity, and reaches no pane', async (home) => {
  const { term, tmux } = await startTmux(home, 'set -g mouse on');
  await term.record('\x1b[?1003h');
  await term.open(F12);
  await term.see('STATUS');
  const activity = async () => Number(await tmux('display', '-p', '#{session_activity}'));
  const before = await activity();
  await eventually(async () => {
    await term.send('x');
    expect(await activity()).toBeGreaterThan(before + 1);
  });
  expect(home.read('got')).toBe('');
});

for (const [asked, expected] of [
  ['\x1b[>1u', '\x1b[13;2u\x1b[97;5u\r'],
  ['\x1b[>4;2m', '\x1b[27;2;13~\x01\r'],
]) {
  needing('tmux')(`with extended-keys, Shift+Enter comes as ${JSON.stringify(asked)} asks`, async (home) => {
    const { term } = await startTmux(
      home,
      "set -s extended-keys on\nset -as terminal-features 'xterm*:extkeys'",
    );
    await term.open(F12);
    await term.record(`${asked}\x1b[?u`);
    await term.expectInput(/^\x1b\[\?\du$/);
    await term.seeOutput('\x1b[>4;');
    await term.send('\x1b[27;2;13~\x01\r');
    await eventually(() => expect(home.read('got').slice(5)).toBe(expected));
  });
}

needing('tmux')('a read-only client is passed over, though it is the newest', async (home) => {
  const { term, client, tmux } = await startTmux(home);
  const watcher = await client('attach', '-r');
  await tmux('send-keys', 'ftoggle', 'Enter');
  await term.seeWindow();
  await watcher.seeNoWindow();
});

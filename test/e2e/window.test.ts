import { statSync } from 'node:fs';
import { click, drag, F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { isAlive } from '../../scripts/rig/processes';
import { pause } from '../../src/system/pause';
import { homeTest, needing } from '../support/home-test';
import { DEFAULT_BOX, rect } from '../support/screen';
import { waitFor } from '../support/shell';
import { Terminal } from '../support/terminal';
import { TmuxTerminal } from '../support/tmux-terminal';

describe('toggling', () => {
  needing('tmux')('the first call opens a shell, which lives on while hidden', async (home) => {
    const term = await TmuxTerminal.start(home);
    expect(await term.open()).toEqual(DEFAULT_BOX);
    await term.enter(`kept=yes; stty size; ${waitFor('go')}; seq 5000; touch finished`);
    await term.seeInside('22 78');
    const status = await home.status();
    expect(status).toEqual({
      running: true,
      visible: true,
      pid: Number(home.read('run/default.pid')),
      window: DEFAULT_BOX,
    });
    expect(statSync(home.path('run')).mode & 0o777).toBe(0o700);

    await term.hide();
    home.write('go', '');
    await eventually(() => expect(home.has('finished')).toBe(true));
    await term.open();
    await term.enter('echo $kept');
    await term.seeInside('5000\n$ echo $kept\nyes');
  });

  homeTest('show, hide and kill succeed when it is already so', async (home) => {
    expect(await home.status()).toEqual({ running: false, visible: false, pid: null, window: null });
    for (const command of ['hide', 'kill'])
      expect(await home.ftoggle(command)).toEqual({ status: 0, stdout: '', stderr: '' });
    const term = await Terminal.opened(home);
    expect((await home.ftoggle('show')).status).toBe(0);
    await term.seeWindow();
    await home.ftoggle('hide');
    await term.seeNoWindow();
    expect((await home.ftoggle('status')).stdout).toMatch(/^running, hidden, pid \d+, 80x24 at 10,3\n$/);
  });

  homeTest("the shell's exit closes the window and leaves no files", async (home) => {
    const term = await Terminal.start(home);
    await term.open('ftoggle; echo status=$?\r');
    const { pid } = await home.status();
    await term.enter('false; exit');
    await term.see('status=0');
    await eventually(() => expect(isAlive(pid)).toBe(false));
    expect((await home.run('ls', ['-A', 'run'])).stdout).toBe('');
  });

  homeTest('kill ends a program that ignores the hang-up', async (home) => {
    const term = await Terminal.start(home);
    await term.enter(`ftoggle -- sh -c 'trap "" HUP; echo $$ > pid; echo ready; while :; do sleep 1; done'`);
    await term.seeInside('ready');
    await home.ftoggle('kill');
    expect((await home.status()).running).toBe(false);
    await eventually(() => expect(isAlive(Number(home.read('pid')))).toBe(false));
  });

  homeTest('it moves to another terminal, and survives that one closing', async (home) => {
    const [first, second] = [
      await Terminal.opened(home),
      await Terminal.start(home, { columns: 50, rows: 20 }),
    ];
    await first.run('echo mine');
    expect(await second.open()).toEqual(rect(5, 2, 40, 16));
    await first.seeNoWindow();
    await second.close();
    await eventually(async () => expect((await home.status()).visible).toBe(false));
    await first.open();
    await first.seeInside('mine');
  });

  homeTest('ftoggle typed inside the window hides it', async (home) => {
    const term = await Terminal.opened(home);
    await term.run('ftoggle');
    await term.seeNoWindow();
  });

  homeTest('a terminal that the server cannot open is relayed', async (home) => {
    // The client is made to see another device at its terminal's path, as in a container.
    home.write(
      'hide-device.cjs',
      "const fs = require('fs'), { statSync } = fs; fs.statSync = (path, ...rest) => statSync(path.startsWith('/dev/pts') ? '/' : path, ...rest);",
    );
    const term = await Terminal.start(home);
    const before = term.state();
    await term.open('NODE_OPTIONS="-r ./hide-device.cjs" ftoggle; clear\r');
    const { pid } = await home.status();
    expect((await home.run('ls', ['-l', `/proc/${pid}/fd`])).stdout).not.toContain(`${term.pty['_pty']}\n`);
    term.resize(50, 20);
    await term.seeWindow(rect(5, 2, 40, 16));
    await term.enter('stty size');
    await term.seeInside('14 38');
    await term.hide();
    await term.seeState({ ...before, margins: [0, 19] });
  });

  homeTest('flags set the size, place, directory and title', async (home) => {
    home.write('some dir/file', '');
    const term = await Terminal.start(home);
    await term.open(
      "ftoggle --width 50 --height 50% --position bottom-right --cwd 'some dir' --title Notes\r",
    );
    await term.seeWindow(rect(50, 15, 50, 15));
    await term.enter('ls');
    await term.seeInside('file');
    await term.see('╭─ Notes ─');
  });

  homeTest('Title: it follows the job, and then what the program sets', async (home) => {
    const term = await Terminal.start(home);
    await term.open('ftoggle -- bash --rcfile .bashrc\r');
    await term.see(/╰─ F12 hide {2}Ctrl\+arrows move {2}Shift\+arrows resize/);
    await term.enter('sleep 100');
    await term.see('╭─ sleep ─');
    await term.enter("\x03printf '\\e]2;漢 mine\\a'");
    await term.see('╭─ 漢 mine ─');
    await term.seeWindow(DEFAULT_BOX);
  });
});

describe('moving and resizing', () => {
  homeTest('by mouse and keys, and the program learns its size', async (home) => {
    const term = await Terminal.opened(home);
    await term.send(drag([50, 3], [999, 999], [45, 1]));
    await term.seeWindow(rect(5, 1, 80, 24));
    await term.send(drag([5, 1], [99, 29], [25, 11]));
    await term.seeWindow(rect(25, 11, 60, 14));
    await term.send('\x1b[1;5D\x1b[1;5A\x1b[1;2C\x1b[1;2Bstty size\r');
    await term.seeWindow(rect(23, 10, 62, 15));
    await term.seeInside('13 60');
  });

  homeTest('a click outside hides, and reaches nobody', async (home) => {
    const term = await Terminal.opened(home);
    await term.send(click(1, 1));
    await term.see(/^\$ ftoggle\n\$$/);
    await term.enter('echo clean');
    await term.see('$ echo clean\nclean');
  });

  needing('zsh')('a drag over a two-line zsh prompt resizes the pty only to its last size', async (home) => {
    home.write('.zshrc', "PS1=$'first line\\n$ '\nTRAPWINCH() { echo $LINES $COLUMNS >> sizes }\n");
    // Under a wrapper the server takes all the reports in one read, so no timer can run between them.
    const term = await Terminal.wrapped(home);
    await term.open('ftoggle -- zsh\r');
    await term.send(drag([89, 26], ...Array.from({ length: 50 }, (_, step) => [88 - step, 26] as const)));
    await term.seeWindow(rect(10, 3, 30, 24));
    await eventually(() => expect(home.read('sizes')).toMatch(/^(22 78\n)*22 28\n$/));
    await term.seeInside(/^first line\n\$$/);
  });

  homeTest('terminals of 1×1 and 0×0, and 200 resizes in a flood: the last size wins', async (home) => {
    const term = await Terminal.opened(home);
    await term.enter('yes flood');
    await term.seeInside('flood\nflood');
    for (let step = 0; step < 200; step++) {
      term.resize(2 + ((step * 37) % 150), 1 + ((step * 11) % 50));
      await pause(1);
    }
    for (const side of ['1', '0'])
      await home.run('stty', ['-F', term.pty['_pty'], 'rows', side, 'cols', side]);
    term.resize(60, 20);
    await term.seeWindow(rect(6, 2, 48, 16));
    await term.send('\x03');
    await term.seeInside(/^\$$/m);
    await term.enter('stty size');
    await term.seeInside('14 46');
  });
});

for (const [columns, rows] of [
  [0, 0],
  [1, 1],
  [2, 3],
  [9, 2],
]) {
  homeTest(
    `it starts on a terminal of ${columns}×${rows}, wrapped or not, and grows with it`,
    async (home) => {
      for (const command of ['ftoggle', 'ftoggle wrap --show']) {
        const term = new Terminal(home, {
          command: ['sh', '-c', `stty rows ${rows} cols ${columns}; exec ${command}`],
        });
        await term.seeOutput('\x1b[?1049h');
        term.resize(100, 30);
        await term.seeWindow(DEFAULT_BOX);
        await term.run('true');
      }
    },
  );
}

describe('keys', () => {
  homeTest('every other key reaches the program unchanged, split at any byte', async (home) => {
    const term = await Terminal.opened(home);
    await term.record();
    const keys = 'q\x03\x1a\x00\t\r\x7fé漢\x1bf\x1b[A\x1bOP\x1b[3;5~\x1b[97;5u\x1b\x1b[B\x1b';
    for (const byte of Buffer.from(keys)) await term.send(Buffer.of(byte));
    await term.expectInput(keys);
  });

  homeTest('a, the key and b in one read: a goes to the window and b to the shell', async (home) => {
    const term = await Terminal.opened(home);
    await term.record();
    await term.send(`a${F12}echo b$?\r`);
    await term.see('b0');
    await term.expectInput('a');
  });

  homeTest('a lone Esc arrives without waiting for another key', async (home) => {
    const term = await Terminal.opened(home);
    await term.record();
    await term.send('\x1b');
    await term.expectInput('\x1b');
    await term.send('[24~');
    await term.expectInput('\x1b[24~');
    await term.seeWindow();
  });

  homeTest("the key's release does not reach the shell", async (home) => {
    const term = await Terminal.opened(home);
    await term.send('\x1b[24;129~\x1b[24;129:3~');
    await term.see(/^\$ ftoggle\n\$$/);
    await term.enter('echo clean');
    await term.see('$ echo clean\nclean');
  });
});

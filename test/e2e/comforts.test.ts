import { parse } from 'smol-toml';
import { type Home } from '../../scripts/rig/home';
import { click, drag, F12, SHIFT_F } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { homeTest } from '../support/home-test';
import { DEFAULT_BOX, rect } from '../support/screen';
import { Terminal } from '../support/terminal';

async function restart(home: Home, term: Terminal, flags = '') {
  await home.ftoggle('kill');
  await term.seeNoWindow();
  return term.open(`ftoggle ${flags}\r`);
}

describe('geometry', () => {
  homeTest('is remembered in proportion; flags and changed settings beat it', async (home) => {
    const term = await Terminal.opened(home);
    await term.send(drag([10, 3], [40, 12]));
    await term.seeWindow(rect(40, 12, 50, 15));
    expect(await restart(home, term)).toEqual(rect(40, 12, 50, 15));
    term.resize(200, 60);
    expect(await restart(home, term)).toEqual(rect(80, 24, 100, 30));
    expect(await restart(home, term, '--width 50')).toEqual(rect(120, 24, 50, 30));
    home.configure('[window]\nheight = 10');
    expect(await restart(home, term)).toEqual(rect(120, 40, 50, 10));
    home.configure('[window]\nwidth = "80%"\nposition = "center"');
    expect(await restart(home, term)).toEqual(rect(20, 6, 160, 48));
  });

  homeTest('in format 1 is read, and a damaged file costs only the geometry', async (home) => {
    const wanted =
      '{"width":{"unit":"percent","value":40},"height":{"unit":"percent","value":80},"position":{"x":1,"y":0.5}}';
    const file = '.local/state/ftoggle/default.json';
    home.write(file, `{"version":1,"wanted":${wanted},"configured":{"width":{"unit":"cells","value":50}}}`);
    home.configure('[window]\nwidth = 50');
    const term = await Terminal.start(home);
    expect(await term.open()).toEqual(rect(60, 3, 40, 24));
    await home.ftoggle('kill');
    home.write(file, '{"version":1,"wanted":{"width"');
    expect(await restart(home, term)).toEqual(rect(25, 3, 50, 24));
  });

  homeTest('maximises by key and restores by double click', async (home) => {
    const term = await Terminal.opened(home);
    await term.send(`${SHIFT_F[11]}stty size\r`);
    await term.seeInside('28 98');
    await term.send(click(50, 0).repeat(2));
    await term.seeWindow(DEFAULT_BOX);
  });
});

homeTest('pinned, it stays up while a key or a click moves the focus', async (home) => {
  const term = await Terminal.wrapped(home);
  await term.record('', 'below');
  await term.open(F12);
  await term.record('', 'above');
  await term.send(`${SHIFT_F[9]}a${SHIFT_F[8]}b\x1b[1;5C`);
  await term.see('pinned, typing below');
  expect(term.cell(10, 10).isDim()).toBeTruthy();
  await term.send(`${click(30, 10)}c${click(1, 1)}d`);
  await term.expectInput('ac', 'above');
  await term.expectInput('b\x1b[1;5Cd', 'below');
  await term.seeWindow(DEFAULT_BOX);
});

homeTest("locked, it gives ftoggle's keys to the program", async (home) => {
  const term = await Terminal.opened(home);
  await term.record();
  await term.send(`${SHIFT_F[12]}${F12}\x1b[1;5C`);
  await term.see(/locked[^]*Shift\+F12 unlock/);
  await term.expectInput(`${F12}\x1b[1;5C`);
  await term.send(SHIFT_F[12]);
  await term.hide();
});

homeTest('help lists the keys in force', async (home) => {
  home.configure('[keys]\nmaximize = "M-m"\nsearch = "none"');
  const term = await Terminal.opened(home);
  await term.send(SHIFT_F[1]);
  await term.seeInside(/Alt\+M +maximise/);
  expect(await term.inside()).not.toContain('search');
  await term.send('q');
  await term.seeInside(/^\$$/);
});

homeTest("a second name has its own shell, and takes the first one's place", async (home) => {
  const term = await Terminal.opened(home);
  await term.enter("ftoggle --name two -- sh -c 'echo second; cat'");
  await term.seeInside(/^second$/);
  expect([(await home.status()).visible, (await home.status('two')).visible]).toEqual([false, true]);
  await term.hide();
});

homeTest('typed inside a second window, the toggle, hide and kill mean that window', async (home) => {
  const term = await Terminal.opened(home);
  await term.hide();
  for (const command of ['ftoggle', 'ftoggle hide', 'ftoggle kill']) {
    await term.open('ftoggle --name two\r');
    await term.enter(command);
    await term.seeNoWindow();
    await term.run('true');
  }
  await eventually(async () => expect((await home.status('two')).running).toBe(false));
  expect(await home.status()).toMatchObject({ running: true, visible: false });
});

homeTest('send types and capture prints, also while hidden', async (home) => {
  const term = await Terminal.opened(home);
  await term.hide();
  await home.ftoggle('send', 'seq 30; echo 漢');
  await home.ftoggle('send', '--enter', '--', '-$?');
  await eventually(async () =>
    expect((await home.ftoggle('capture')).stdout).toMatch(/^11\n[^]*30\n漢-0\n\$\n$/),
  );
  expect((await home.ftoggle('capture', '--scrollback')).stdout).toMatch(/^\$ seq 30.*\n1\n/);
});

homeTest(
  "a failed command's last screen and status stay up, and the caller gets the status",
  async (home) => {
    const term = await Terminal.start(home);
    await term.enter("ftoggle -- sh -c 'seq 5000; printf last; exit 3'; echo status=$?");
    await term.seeInside(/5000\nlast$/);
    await term.see('exited with status 3');
    await term.send('\r');
    await term.see('status=3');
    await eventually(async () => expect((await home.status()).running).toBe(false));
  },
);

homeTest('a title holding controls and markup stays text', async (home) => {
  const term = await Terminal.start(home);
  await term.open(String.raw`ftoggle --title $'\e]52;c;aGk=\a{bold}#{pid}"\x9b'` + '\r');
  await term.see('╭─ ]52;c;aGk={bold}#{pid}"');
  expect(term.output).not.toContain('\x1b]52');
});

describe('settings', () => {
  homeTest('apply at the next show', async (home) => {
    const term = await Terminal.wrapped(home);
    await term.open(F12);
    await term.record();
    await term.hide();
    home.configure(`[window]
      width = 40
      position = "top-left"
      border_color = "#102030"
      title = "mine"
      hints = false
      dim_backdrop = true
      hide_on_outside_click = false
      [keys]
      toggle = "Ctrl-]"
      move_right = "none"`);
    await term.send('\x1d');
    await term.seeWindow(rect(0, 0, 40, 24));
    await term.see(/^╭─ mine ─[^]*╰─+╯/);
    expect([term.cell(0, 0).getFgColor(), Boolean(term.cell(50, 0).isDim())]).toEqual([0x102030, true]);
    await term.send(`${click(80, 10)}\x1b[1;5C${F12}`);
    await term.expectInput(`\x1b[1;5C${F12}`);
  });

  homeTest('choose the shell, the border and the scrollback', async (home) => {
    home.configure('shell = ["sh", "-c", "seq 100; cat"]\nscrollback = 5\n[window]\nborder = "double"');
    const term = await Terminal.start(home);
    await term.enter('ftoggle');
    await term.see('║100');
    expect((await home.ftoggle('capture', '--scrollback')).stdout).toMatch(/^75\n/);
  });

  homeTest('with a mistake still give a shell, and say what is wrong', async (home) => {
    home.configure('shell = "no-such-shell"\n[window]\nwidht = 50');
    const term = await Terminal.opened(home, { columns: 160 });
    await term.see("╰─ config.toml:3: window.widht: unknown setting; did you mean 'width'?");
    await term.hide();
    await term.see(/config.toml:3: window.widht[^]*'no-such-shell' was not found/);
  });

  homeTest('are printed by config as TOML that reads back the same', async (home) => {
    home.configure('[window]\nwidth = 50\n[keys]\ntoggle = "C-g"');
    const { stdout } = await home.ftoggle('config');
    expect(parse(stdout)).toMatchObject({
      scrollback: 10000,
      window: { width: 50, height: '80%' },
      keys: { toggle: 'ctrl+g' },
    });
    home.configure(stdout);
    expect(await home.ftoggle('config')).toEqual({ status: 0, stdout, stderr: '' });
  });

  homeTest('past the size limit are refused', async (home) => {
    home.configure('#'.repeat(65 * 1024));
    expect(await home.ftoggle('config')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('the limit is 64 KB'),
    });
  });
});

describe('doctor', () => {
  homeTest('says what works, and fails with the remedy for what does not', async (home) => {
    expect(await home.ftoggle('doctor')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^ok +shell +\/bin\/bash$/m),
    });
    home.configure('scrolback = 1');
    expect(await home.ftoggle('doctor')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^fault +settings .*'scrollback'/m),
    });
  });

  homeTest('inside the window, does not advise on the terminal around it', async (home) => {
    const term = await Terminal.opened(home);
    await term.enter('ftoggle doctor');
    await term.seeInside(/^ok +backdrop +this is the window/m);
  });

  homeTest('shows what a key arrives as', async (home) => {
    const term = await Terminal.start(home);
    await term.enter('ftoggle doctor --keys');
    await term.see('Press keys');
    await term.send('\x1b[1;5D\x03');
    await term.see(/\\e\[1;5D +Ctrl\+Left, the key for move_left\n\$$/);
  });
});

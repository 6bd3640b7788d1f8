/** Terminals that differ from xterm, by models of how they do. matrix.test.ts runs real ones. */

import { type Home } from '../../scripts/rig/home';
import { drag, F12, mouse, SHIFT_F } from '../../scripts/rig/keys';
import { asIterm, asKitty, asSixel, landscape, png } from '../../scripts/rig/pictures';
import { eventually } from '../../scripts/rig/poll';
import { homeTest } from '../support/home-test';
import { DEFAULT_BOX, rect } from '../support/screen';
import { Terminal } from '../support/terminal';
import { PIXELS, POWER_ON_MODES, WindowsTerminal } from '../support/windows-terminal';

describe('Windows Terminal', () => {
  for (const [host, command] of [
    ['a plain shell', ['bash']],
    ['a wrapper', ['ftoggle', 'wrap']],
  ] as const) {
    for (const [what, setup, flags] of [
      ['no kitty flags', '', 0],
      ['pushed kitty flags', '\x1b[>1u', 1],
      ['kitty flags set in place', '\x1b[=5u', 5],
      ['none pushed over some', '\x1b[>1u\x1b[>0u', 0],
    ] as const) {
      homeTest(`under ${host} is left as it was, with ${what}`, async (home) => {
        home.write('setup', setup);
        const term = new WindowsTerminal(home, { command: [...command] });
        await term.see('$');
        await term.open(`cat setup; ftoggle; stty raw -echo; cat > got\r`);
        await term.run(String.raw`printf '\e[?1004h\e[>3u'`);
        await eventually(() => expect([term.kittyFlags, term.modes.has(1004)]).toEqual([3, true]));
        await term.hide();
        await eventually(() => expect(home.has('got')).toBe(true));
        term.switchAway();
        await term.send('x');
        await term.expectInput('x');
        expect([term.kittyFlags, term.modes]).toEqual([flags, new Set(POWER_ON_MODES)]);
      });
    }

    homeTest(
      `under ${host} gets a picture as sixel, down to the last row, and keeps none of it`,
      async (home) => {
        // Two rows of 20 pixels do not end with a band of six.
        home.write('picture', `\x1b[27H${asKitty('a=T,f=100,C=1,q=2', png(landscape(200, 40)))}\x1b[H`);
        const term = new WindowsTerminal(home, { command: [...command] });
        await term.see('$');
        await term.open('ftoggle; stty raw -echo; cat > got\r');
        await term.send(SHIFT_F[11]);
        await term.seeWindow(rect(0, 0, 100, 30));
        await term.run('clear; cat picture');
        await eventually(() =>
          expect(term.sixels.at(-1)).toMatchObject({ x: 1, y: 27, width: 200, height: 40 }),
        );
        const { registers } = term.sixels.at(-1)!;
        expect(registers.length).toBeGreaterThan(16);
        expect(Math.max(...registers)).toBeLessThan(256);
        await term.seeWindow(rect(0, 0, 100, 30));
        await term.seeInside(new RegExp(`(\n${PIXELS}{20}){2}$`));
        await term.hide();
        await eventually(() => expect(home.has('got')).toBe(true));
        await term.send('x');
        await term.expectInput('x');
        expect(await term.text()).toBe('$ ftoggle; stty raw -echo; cat > got');
      },
    );
  }

  homeTest('has pictures of each protocol wiped from a covered full-screen program', async (home) => {
    const photo = landscape(40, 20);
    const pictures = [asSixel(photo), asIterm(png(photo)), asKitty('a=T,f=100,q=2', png(photo))];
    home.write('pictures', `${pictures.join('\n')}\n`);
    const term = new WindowsTerminal(home, { command: ['ftoggle', 'wrap'] });
    await term.see('$');
    await term.record('\x1b[?1049h');
    const before = await term.text();
    await term.open(F12);
    await term.enter('clear; cat pictures');
    await term.seeInside(new RegExp(`^(${PIXELS}{4}\n){3}`));
    await term.hide();
    await eventually(async () => expect(await term.text()).toBe(before));
    await term.send('x');
    await term.expectInput('x');
  });

  homeTest('gets true colour over SSH, where only its answer tells of that', async (home) => {
    const term = new WindowsTerminal(home, { env: { WT_SESSION: '' } });
    await term.see('$');
    await term.open();
    await term.enter(String.raw`clear; printf '\e[48;2;250;128;7m \e[m'`);
    await eventually(() =>
      expect(term.cell(DEFAULT_BOX.x + 1, DEFAULT_BOX.y + 1).getBgColor()).toBe(0xfa8007),
    );
  });

  homeTest('keeps the flags of a covered full-screen program', async (home) => {
    const term = new WindowsTerminal(home, { command: ['ftoggle', 'wrap'] });
    await term.see('$');
    await term.record('\x1b[?1049h\x1b[=1u');
    await term.open(F12);
    await eventually(() => expect(term.kittyFlags).toBe(0));
    await term.hide();
    await eventually(() => expect(term.kittyFlags).toBe(1));
  });

  homeTest('gets a selection by OSC 52', async (home) => {
    const term = new WindowsTerminal(home);
    await term.see('$');
    await term.open();
    await term.enter('clear; echo café');
    await term.seeInside(/^café/);
    await term.send(drag([11, 4], [14, 4]));
    await eventually(() => expect(term.clipboard).toBe('café'));
  });
});

for (const [text, tool, encoding] of [
  ['plain', 'clip.exe', 'utf8'],
  ['café', 'clip.exe', 'utf16le'],
  ['漢字', 'powershell.exe', 'utf8'],
] as const) {
  homeTest(`on WSL, ${text} goes to ${tool} without a byte-order mark`, async (home) => {
    for (const each of ['clip.exe', 'powershell.exe']) home.script(each, `cat > ~/${each}`);
    const term = await Terminal.opened(home, { env: { WSL_DISTRO_NAME: 'Model' } });
    await term.enter(`clear; echo ${text}`);
    await term.seeInside(new RegExp(`^${text}`));
    await term.send(drag([11, 4], [40, 4]));
    await eventually(() => expect(home.read(tool, encoding)).toBe(text));
  });
}

homeTest('it shows where /proc names no foreground group, as on WSL 1', async (home) => {
  const patch = String.raw`(path, ...rest) => /^\/proc\/\d+\/stat$/.test(path) ? read(path, ...rest).replace(/(\) (?:\S+ ){5})\S+/, '$10') : read(path, ...rest)`;
  home.write('wsl1.js', `const fs = require('fs'), read = fs.readFileSync; fs.readFileSync = ${patch};`);
  await Terminal.opened(home, { env: { NODE_OPTIONS: `--require=${home.path('wsl1.js')}` } });
});

/** Each makes what a faulty terminal sends out of one answer. */
const FAULTS: Record<string, (answer: string) => string> = {
  'ends with a bare ESC': (answer) => answer.replace(/\x07$|\x1b\\$/, '\x1b'),
  'ends with an 8-bit ST': (answer) => answer.replace(/\x07$|\x1b\\$/, '\x9c'),
  'does not end': (answer) => answer.replace(/\x07$|\x1b\\$/, ''),
  'is the question again': (answer) =>
    answer.replace(/rgb:[\w/]+/, '?').replace(/\[\?(\d+);\d\$y/, '[?$1$$p'),
  'comes twice': (answer) => (answer.endsWith('c') ? answer : answer + answer),
  'is about something else': (answer) => answer.replace(/\](4;)?\d+;/, ']4;999;'),
  'has lost its start': (answer) => answer.replace('\x1b]', ''),
  'is cut short': (answer) => answer.replace(/\$y$/, '').replace(/\/\w+\/\w+/, ''),
};

for (const [fault, garble] of Object.entries(FAULTS)) {
  homeTest(`an answer that ${fault} reaches neither program, shown or after the hide`, async (home) => {
    const term = await Terminal.wrapped(home, { rich: true });
    await term.record('', 'below');
    await term.open(F12);
    await term.record('', 'above');
    await term.hide();
    for (const last of ['a', F12]) {
      term.withheld = [];
      await term.send(F12);
      await eventually(() => expect(term.withheld!.at(-1)).toMatch(/c$/));
      const answers = Buffer.from(term.withheld.map(garble).join(''), 'latin1');
      if (last === F12) await term.hide();
      await term.send(answers);
      await term.send(last === F12 ? 'b' : `a${F12}`);
      await term.seeNoWindow();
    }
    await term.expectInput('a', 'above');
    await term.expectInput('b', 'below');
  });
}

describe('urxvt', () => {
  const env = { TERM: 'rxvt-unicode-256color' };

  homeTest("has its Shift+function keys, and programs get xterm's", async (home) => {
    const term = await Terminal.opened(home, { env });
    await term.record();
    for (const [key, expected] of [
      ['\x1b[31~', 'search:'],
      ['\x1b[23~', 'Drag the top'],
    ]) {
      await term.send(key);
      await term.see(expected);
      await term.send('\x03');
    }
    await term.send('\x1b[28~\x1b[15^\x1b[28^\x1b\x1b[A\x1b[7$');
    await term.expectInput('\x1b[15;2~\x1b[15;5~\x1b[15;6~\x1b[1;3A\x1b[1;2H');
  });

  homeTest('can have one of them as the key at a prompt', async (home) => {
    home.init('bash', '--key shift+f6');
    const term = await Terminal.start(home, { env });
    await term.open('\x1b[29~');
    await term.send('\x1b[29~');
    await term.seeNoWindow();
  });
});

describe('a terminal with no alternate screen', () => {
  async function start(home: Home, command: string[], env = {}) {
    const term = await Terminal.start(home, { command, env });
    for (const final of 'hl')
      term.xterm.parser.registerCsiHandler({ prefix: '?', final }, ([mode]) => mode === 1049);
    term.xterm.parser.registerCsiHandler({ prefix: '?', intermediates: '$', final: 'p' }, () => true);
    await term.run('seq 9');
    await term.see(/9\n\$$/);
    return term;
  }

  homeTest('gets its screen back from a wrapper', async (home) => {
    const term = await start(home, ['ftoggle', 'wrap']);
    const before = [term.picture(), term.state()];
    await term.open(F12);
    await term.hide();
    await eventually(() => expect([term.picture(), term.state()]).toEqual(before));
  });

  for (const TERM of ['xterm', 'screen']) {
    homeTest(`is left clean by a plain shell, with TERM=${TERM}`, async (home) => {
      const term = await start(home, ['bash'], { TERM });
      await term.open();
      await term.hide();
      await term.see(/^\$$/);
      if (TERM === 'screen')
        expect([term.history().includes('8\n9\n'), term.output.includes('\x1bP')]).toEqual([true, false]);
    });
  }
});

describe('changes while shown', () => {
  function themed(home: Home, command: string[]) {
    const term = new Terminal(home, { command });
    const theme = { background: '0000' };
    term.xterm.parser.registerOscHandler(11, () => {
      term.answer(`\x1b]11;rgb:${Array(3).fill(theme.background).join('/')}\x07`);
      return true;
    });
    return { term, theme };
  }

  homeTest('a program that asks sees the new theme', async (home) => {
    const { term, theme } = themed(home, ['ftoggle']);
    home.script(
      'ask',
      String.raw`stty raw -echo; until printf '\033]11;?\007'; head -c 24 | grep -q ffff; do sleep .05; done; echo light`,
    );
    await term.seeInside('$');
    await term.enter('ask');
    await term.seeInside('ask');
    theme.background = 'ffff';
    await term.seeInside('light');
  });

  homeTest(
    'mode 2031 tells both programs, and the window also of a change while it was hidden',
    async (home) => {
      const { term, theme } = themed(home, ['ftoggle', 'wrap']);
      await term.see('$');
      await term.record('\x1b[?2031h', 'below');
      await term.open(F12);
      await term.record('\x1b[?2031h', 'above');
      theme.background = 'ffff';
      await term.send('\x1b[?997;2n');
      for (const file of ['above', 'below']) await term.expectInput('\x1b[?997;2n', file);
      await term.hide();
      theme.background = '0000';
      await term.send(F12);
      await term.expectInput('\x1b[?997;2n\x1b[?997;1n', 'above');
    },
  );

  homeTest(
    'a covered program gets its mode 2048 reports, and a guess at the pixels is corrected',
    async (home) => {
      const [guessed, corrected, next] = ['40;120;640;960', '40;120;800;1080', '30;110;600;990'].map(
        (size) => `\x1b[48;${size}t`,
      );
      const term = await Terminal.wrapped(home, { rich: true });
      await term.record('\x1b[?2048h');
      term.withheld = [];
      await term.open(F12);
      term.resize(120, 40);
      await term.expectInput(guessed);
      const answers = term.withheld.join('');
      term.withheld = undefined;
      await term.send(answers);
      await term.expectInput(guessed + corrected);
      term.resize(110, 30);
      await term.expectInput(guessed + corrected + next);
    },
  );
});

describe('desktop habits', () => {
  for (const [program, setup, expected] of [
    ['that has the mouse', '\x1b[?1000h\x1b[?1006h', mouse(65, 2, 1)],
    ['on the alternate screen', '\x1b[?1049h\x1b[?1h', '\x1bOB'.repeat(3)],
    ['that has neither', '', ''],
  ]) {
    homeTest(
      `while pinned, the wheel outside goes to a program ${program}, and the focus stays`,
      async (home) => {
        const term = await Terminal.wrapped(home);
        await term.record(setup);
        await term.open(F12);
        await term.send(`${SHIFT_F[9]}${mouse(65, 2, 1)}above${SHIFT_F[8]}below`);
        await term.seeInside('$ above');
        await term.expectInput(`${expected}below`);
      },
    );
  }

  homeTest("the hints are in the terminal's own foreground, which reads on any theme", async (home) => {
    const term = await Terminal.opened(home);
    const letters = term.grid()[26].flatMap((text, x) => (/\w/.test(text) ? [term.cell(x, 26)] : []));
    expect(letters.length).toBeGreaterThan(30);
    expect(letters.filter((cell) => !cell.isFgDefault() || cell.isDim())).toEqual([]);
  });

  homeTest('doctor names the keys that the terminal keeps, while they are in use', async (home) => {
    const report = async () => (await home.run('ftoggle', ['doctor'], { TERM_PROGRAM: 'vscode' })).stdout;
    expect(await report()).toMatch(/VS Code keeps Ctrl\+Up and Ctrl\+Down for itself; .*commandsToSkipShell/);
    home.configure('[keys]\nmove_up = "alt+k"\nmove_down = "alt+j"\n');
    expect(await report()).not.toContain('Ctrl+Up');
  });
});

homeTest('a shifted symbol is the key in a wrapper and in the window', async (home) => {
  const term = await Terminal.wrapped(home, { command: ['ftoggle', 'wrap', '--key', 'ctrl+^'] });
  await term.record();
  for (const key of ['\x1e', '\x1b[54:94;6u\x1b[54;5:3u', '\x1b[54;6u', '\x1b[27;6;94~']) {
    await term.open(key);
    await term.send(key);
    await term.seeNoWindow();
  }
  await term.send('x');
  await term.expectInput('x');
});

import { readFileSync, readlinkSync } from 'node:fs';
import { type Home } from '../../scripts/rig/home';
import { drag, F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { isAlive, peakMegabytes } from '../../scripts/rig/processes';
import { latin1 } from '../support/fuzz';
import { homeTest, needing } from '../support/home-test';
import { rect } from '../support/screen';
import { waitFor } from '../support/shell';
import { Terminal } from '../support/terminal';
import { TmuxTerminal } from '../support/tmux-terminal';

const wrappedTmux = (home: Home) => TmuxTerminal.start(home, ['ftoggle', 'wrap']);
const numbered = (text: string) => [...text.matchAll(/^L(\d+)/gm)].map(([, number]) => Number(number));
const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

describe('hidden', () => {
  homeTest('bytes pass both ways untouched', async (home) => {
    const bytes = Buffer.concat([
      Buffer.from(range(0, 255)),
      Buffer.from('\x18\x1b\\\r\n\x1b_Gi=1;AAAA\x1b\\\x1b[24;2~漢'),
    ]);
    home.write('bytes', bytes);
    const term = new Terminal(home, {
      command: ['ftoggle', 'wrap', '--', 'sh', '-c', 'stty raw -echo; cat bytes; cat > got'],
    });
    term.withheld = [];
    await eventually(() => expect(term.output).toBe(bytes.toString('latin1')));
    await term.send(bytes);
    await eventually(() => expect(home.read('got', 'latin1')).toBe(bytes.toString('latin1')));
  });

  homeTest('the last byte and the exit status come through, and the terminal is restored', async (home) => {
    const term = await Terminal.start(home);
    await term.enter(
      "stty erase ^H; stty -g > a; ftoggle wrap -- sh -c 'stty -g > b; seq 5000; exit 7'; echo status=$?; stty -g > c",
    );
    await term.see('5000\nstatus=7');
    await eventually(() =>
      expect([home.read('b'), home.read('c')]).toEqual([home.read('a'), home.read('a')]),
    );
  });

  homeTest('signals come through both ways', async (home) => {
    const term = new Terminal(home, {
      command: ['ftoggle', 'wrap', '--', 'sh', '-c', 'echo ready; exec sleep 100'],
    });
    await term.see('ready');
    term.pty.kill('SIGTERM');
    await eventually(() => expect(term.exit?.signal).toBe(15));
  });

  homeTest('closing the terminal hangs up the shell, but not the window', async (home) => {
    const term = await Terminal.wrapped(home);
    await term.run('echo $$ > pid');
    await term.open(F12);
    await term.close();
    await eventually(() => expect(isAlive(Number(home.read('pid')))).toBe(false));
    await eventually(async () =>
      expect(await home.status()).toMatchObject({ running: true, visible: false }),
    );
  });

  needing('perl')(
    "whoever inspects it sees the shell's directory and name; the shell sees sizes and functions",
    async (home) => {
      home.write('sub/file', '');
      const term = await Terminal.wrapped(home, { env: { 'BASH_FUNC_greet%%': '() { echo hello; }' } });
      await term.run('cd sub; greet');
      await term.see('hello');
      await eventually(() => expect(readlinkSync(`/proc/${term.pty.pid}/cwd`)).toBe(home.path('sub')));
      expect(readFileSync(`/proc/${term.pty.pid}/comm`, 'utf8')).toBe('bash\n');
      await term.enter(
        String.raw`until perl -e 'ioctl STDIN, 0x5413, $s = "\0" x 8; print join " ", unpack "S4", $s' | grep ^20; do sleep .05; done`,
      );
      term.pty.resize(90, 20, { width: 900, height: 400 });
      await term.see('20 90 900 400');
    },
  );
});

describe('the key', () => {
  for (const [name, keys, flags] of [
    ['legacy', F12, []],
    ['kitty', '\x1b[24;129~\x1b[24;129:3~', []],
    ['win32-input', '\x1b[123;88;0;1;0;1_\x1b[123;88;0;0;0;1_', []],
    ['kitty Ctrl+]', '\x1b[93;133u\x1b[93;129:3u', ['--key', 'ctrl+]']],
    ['modifyOtherKeys Ctrl+]', '\x1b[27;5;93~', ['--key', 'ctrl+]']],
  ] as const) {
    homeTest(
      `as ${name} toggles once inside a program, and what is around it goes to each side`,
      async (home) => {
        const term = await Terminal.wrapped(home, { command: ['ftoggle', 'wrap', ...flags] });
        await term.record('', 'below');
        await term.open(keys);
        await term.record('', 'above');
        await term.send(`a${keys}b${keys}c${keys}d`);
        await term.expectInput('bd', 'below');
        await term.expectInput('ac', 'above');
        await term.seeNoWindow();
      },
    );
  }

  homeTest('does nothing inside a paste', async (home) => {
    const term = await Terminal.wrapped(home);
    await term.record();
    await term.send(`\x1b[200~${F12}\x1b[201~`);
    await term.expectInput(`\x1b[200~${F12}\x1b[201~`);
    expect((await home.status()).running).toBe(false);
  });
});

describe('shown', () => {
  needing('tmux')('over wide characters the border is whole on any column, and they return', async (home) => {
    const term = await wrappedTmux(home);
    await term.run(
      String.raw`for i in $(seq 40); do printf '\e[4%dm' $((i % 7)); printf '漢%.0s' $(seq 49); printf '\e[m\n'; done`,
    );
    await term.see(/漢\n\$$/);
    const before = await term.snapshot();
    await term.open(F12);
    await term.see('漢漢漢漢漢│');
    await term.send(drag([50, 3], [51, 3]));
    await term.seeWindow(rect(11, 3, 80, 24));
    await term.see(/漢漢漢漢漢 │ +│ 漢漢漢/);
    await term.hide();
    await eventually(async () => expect(await term.snapshot()).toBe(before));
  });

  needing('less', 'tmux')("over less: less is intact, and then the shell's screen is", async (home) => {
    const term = await wrappedTmux(home);
    await term.enter('echo mark$?; seq -f line%g 99 | less');
    await term.see(/line29\n:/);
    const before = await term.snapshot();
    await term.open(F12);
    await term.see('line29');
    await term.hide();
    await eventually(async () => expect(await term.snapshot()).toBe(before));
    await term.send('q');
    await term.see(/less\nmark0\n\$$/);
  });

  for (const screen of ['', '\x1b[?1049h']) {
    needing('tmux')(
      `margins, origin, pen, charset and a pending wrap survive on the ${screen ? 'alternate' : 'main'} screen`,
      async (home) => {
        home.write(
          'first',
          `${screen}\x1b[2;20r\x1b[?6h\x1b[?1h\x1b[?1000h\x1b[4h\x1b[5;1H\x1b[1;35m${'x'.repeat(100)}\x1b(0`,
        );
        const command = `clear; stty -echo; cat first; ${waitFor('go')}; printf 'qq\\e(B!'; read`;
        const [term, direct] = [await wrappedTmux(home), await TmuxTerminal.start(home)];
        for (const each of [term, direct]) await each.enter(command);
        await term.see('xxxx');
        await term.open(F12);
        await term.hide();
        home.write('go', '');
        for (const each of [term, direct]) await each.see('!');
        expect(await term.snapshot()).toBe(await direct.snapshot());
      },
    );
  }

  for (const screen of ['', '\x1b[?1049h']) {
    homeTest(`a saved cursor survives on the ${screen ? 'alternate' : 'main'} screen`, async (home) => {
      home.write('first', `${screen}\x1b[5;7H\x1b7\x1b[2;1Hsaved`);
      const term = await Terminal.wrapped(home);
      await term.enter(`clear; cat first; ${waitFor('go')}; printf '+\\e8!'; read`);
      await term.see(/^saved$/m);
      await term.open(F12);
      await term.hide();
      home.write('go', '');
      await term.see('!');
      expect(await term.text()).toBe('\nsaved+\n\n\n      !');
    });
  }

  for (const [what, head, rest] of [
    ['an escape sequence', '\x1b[3', latin1('1m漢')],
    ['a title', '\x1b]2;ti', latin1('tle\x07\x1b[31m漢')],
    ['a UTF-8 character', '\x1b[31m\xe6\xbc', '\xa2'],
  ]) {
    for (const finished of ['while shown', 'after the hide']) {
      homeTest(`midway through ${what}, finished ${finished}`, async (home) => {
        home.write('head', Buffer.from(`<${head}`, 'latin1'));
        home.write('rest', Buffer.from(`${rest}>`, 'latin1'));
        const term = await Terminal.wrapped(home);
        await term.enter(`clear; cat head; ${waitFor('go')}; cat rest; read`);
        await term.see(/^<$/);
        await term.open(F12);
        if (finished === 'while shown') home.write('go', '');
        await term.see(finished === 'while shown' ? /^<漢>\n/ : /^<\n/);
        await term.hide();
        home.write('go', '');
        await term.see(/^<漢>$/);
        expect(term.cell(1, 0).getFgColor()).toBe(1);
      });
    }
  }

  homeTest(
    'the backdrop is live, and what scrolled by is in the scrollback once, across a resize',
    async (home) => {
      const term = await Terminal.wrapped(home);
      await term.enter(`seq -f L%g 50; ${waitFor('go')}; seq -f L%g 51 3000`);
      await term.see('L50');
      await term.open(F12);
      term.resize(80, 24);
      await term.seeWindow(rect(8, 2, 64, 19));
      home.write('go', '');
      await term.see('L3000');
      await term.hide();
      await term.see('L3000\n$');
      expect(numbered(term.history())).toEqual(range(1, 3000));
      expect(term.history()).not.toMatch(/[│╭╯]/);
    },
  );

  homeTest('past the bound, memory stays flat and the last lines are kept', async (home) => {
    const term = await Terminal.wrapped(home);
    await term.enter(
      `echo before; ${waitFor('go')}; seq 1500000 | sed 's/.*/L& ${'.'.repeat(60)}/'; printf '\\e[?1h\\e[32m'`,
    );
    await term.see(/^before$/m);
    await term.open(F12);
    home.write('go', '');
    await eventually(async () => expect(await term.text()).toMatch('L1500000'), 90_000);
    await term.see(/\n\$$/);
    await term.hide();
    await term.seeState({ applicationCursorKeysMode: true, cursor: [2, 29, 'block', false] });
    const kept = numbered(term.history());
    expect(kept).toEqual(range(1500000 - 10028, 1500000));
    expect(term.history()).toMatch(/\nbefore\n\[1489971 lines not kept\]\n/);
    expect(peakMegabytes(term.pty.pid)).toBeLessThan(150);
  });

  homeTest('a full-screen program may start or quit underneath', async (home) => {
    const term = await Terminal.wrapped(home);
    await term.enter(
      `clear; echo shell; ${waitFor('go')}; printf '\\e[?1049h\\e[Hfull'; ${waitFor('stop')}; printf '\\e[?1049l'`,
    );
    for (const [file, text, type] of [
      ['go', /^full/, 'alternate'],
      ['stop', /^shell\n\$/, 'normal'],
    ] as const) {
      await term.open(F12);
      home.write(file, '');
      await term.see(text);
      await term.hide();
      await term.seeState({ type });
      await term.see(text);
    }
  });

  homeTest("a covered program's queries are answered once, in order, with the real colours", async (home) => {
    const term = await Terminal.wrapped(home, { rich: true });
    await term.enter(
      String.raw`stty raw -echo; ${waitFor('go')}; printf '\e[3;4H\e[6n\e]11;?\a\e[c'; cat > got`,
    );
    await term.open(F12);
    home.write('go', '');
    const replies = '\x1b[3;4R\x1b]11;rgb:fafa/f0f0/e0e0\x07\x1b[?62;22;52c';
    await term.expectInput(replies);
    await term.hide();
    await term.send('!');
    await term.expectInput(`${replies}!`);
  });

  homeTest("late answers to the window's probe do not reach the shell", async (home) => {
    const term = await Terminal.wrapped(home, { rich: true });
    await term.record();
    term.withheld = [];
    await term.send(F12);
    await term.seeWindow();
    await term.hide();
    await term.send(`a${term.withheld.join('')}b\x1b[?1c`);
    await term.expectInput('ab\x1b[?1c');
  });

  homeTest('window and backdrop each keep their own modes', async (home) => {
    const term = await Terminal.wrapped(home, { rich: true });
    await term.record('\x1b[?1000h\x1b[?1h\x1b[>1u\x1b[4 q', 'below');
    const below = term.state();
    await term.open(F12);
    await term.record('\x1b[?1003h\x1b=\x1b[>11u\x1b[6 q', 'above');
    const above = {
      mouseTrackingMode: 'any',
      applicationCursorKeysMode: false,
      applicationKeypadMode: true,
      kitty: [11, 1, 1, 1],
    };
    for (let round = 0; round < 5; round++) {
      await term.seeState(above);
      await term.hide();
      await term.seeState(below);
      await term.send(F12);
    }
  });

  homeTest('started mid-screen, the backdrop is where the terminal has it', async (home) => {
    const term = await Terminal.start(home);
    await term.enter('seq 27; ftoggle wrap -- sh -c "echo here; cat"');
    await term.see('27\nhere');
    await term.open(F12);
    await eventually(() => expect(term.grid()[28].join('')).toMatch(/^here/));
  });
});

describe('the command', () => {
  homeTest('returns at once, and starts the window where it was typed', async (home) => {
    home.write('sub/file', '');
    const term = await Terminal.wrapped(home);
    await term.open('cd sub; MINE=yes ftoggle; echo back$?\r');
    await term.see('back0');
    await term.enter('echo $MINE $(ls)');
    await term.seeInside('yes file');
  });

  homeTest('from no terminal toggles in the wrapped terminal used last', async (home) => {
    const terms = [await Terminal.wrapped(home), await Terminal.wrapped(home)];
    for (const term of [terms[0], terms[1], terms[0]]) {
      await term.run('true');
      expect((await home.ftoggle()).status).toBe(0);
      await term.seeWindow();
      await home.ftoggle();
      await term.seeNoWindow();
    }
  });

  homeTest('in a terminal that only inherited the variables uses that terminal', async (home) => {
    const wrapped = await Terminal.wrapped(home);
    await wrapped.run('env -0 > outer');
    await wrapped.open(F12);
    await wrapped.run('env -0 > inner');
    for (const file of ['outer', 'inner']) {
      const env = Object.fromEntries(
        home
          .read(file)
          .split('\0')
          .filter(Boolean)
          .map((entry) => entry.split(/=(.*)/s)),
      );
      const term = await Terminal.opened(home, { env });
      await wrapped.seeNoWindow();
      await term.hide();
    }
  });
});

describe('the wrapped shell survives', () => {
  for (const signal of ['SIGKILL', 'SIGSTOP'] as const) {
    homeTest(`a server that got ${signal}`, async (home) => {
      const term = await Terminal.wrapped(home);
      await term.run('kept=yes');
      await term.open(F12);
      const { pid } = await home.status();
      process.kill(pid, signal);
      await term.seeNoWindow();
      await term.enter('echo kept=$kept');
      await term.see(/^\$ kept=yes.*\n(ftoggle: .*\n)?\$ echo kept=\$kept\nkept=yes\n/);
      if (signal === 'SIGSTOP') process.kill(pid, 'SIGCONT');
      await term.open(F12);
    });
  }

  homeTest('a window that cannot start, and gets what was typed after the key', async (home) => {
    const term = await Terminal.wrapped(home, {
      command: ['ftoggle', 'wrap', '--', 'bash'],
      env: { SHELL: '/no/shell' },
    });
    await term.send(`${F12}echo who`);
    await term.see("ftoggle: cannot run the shell '/no/shell'");
    await term.enter('le$?');
    await term.see(/^whole0$/m);
  });
});

homeTest('the wrapped shell has the limit on open files that it would have had', async (home) => {
  const term = await Terminal.start(home, { command: ['bash', '-c', 'ulimit -Sn 500; ftoggle wrap; :'] });
  await term.enter('ulimit -Sn');
  await term.see(/^500$/m);
});

/** What programs in the window get. */

import { type Home } from '../../scripts/rig/home';
import { click, drag, F12, mouse, SHIFT_F } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { processInfo } from '../../src/system/proc';
import { latin1 } from '../support/fuzz';
import { homeTest, needing } from '../support/home-test';
import { DEFAULT_BOX, rect } from '../support/screen';
import { waitFor } from '../support/shell';
import { type Options, Terminal } from '../support/terminal';
import { TmuxTerminal } from '../support/tmux-terminal';

async function showing(home: Home, data: string, options?: Options) {
  home.write('data', `${data}\x1b[m\nEND\n`);
  const term = await Terminal.opened(home, options);
  await term.enter('clear; cat data');
  await term.seeInside('END\n$');
  return term;
}

const lines = (count: number) => Array.from({ length: count }, (_, n) => `line ${n}.`).join('\n');
const copied = (term: Terminal, text: string) =>
  term.seeOutput(`\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`);

describe('text', () => {
  for (const [feature, styles] of [
    ['Colours', ['31', '94', '42', '38;5;200', '48;5;17', '38;2;1;2;3', '48;2;4;5;6']],
    ['Attributes', ['1', '2', '3', '4', '5', '7', '8', '9', '53', '4:3', '4:2;58;2;7;8;9']],
  ] as const) {
    needing('tmux')(`${feature}: a second emulator sees the same as without the window`, async (home) => {
      home.write('data', `<${styles.map((style) => `\x1b[${style}mx\x1b[m.`).join('')}>\n`);
      const [term, direct] = [await TmuxTerminal.start(home), await TmuxTerminal.start(home)];
      await term.open();
      const styled = async (each: TmuxTerminal) => {
        await each.enter('cat data');
        await each.see('.>');
        return /<.*>/.exec(await each.snapshot())![0];
      };
      expect(await styled(term)).toBe(await styled(direct));
    });
  }

  homeTest(
    'every code point survives, and the border stays put where the terminal disagrees',
    async (home) => {
      const clusters = ['e\u0301', '☁\ufe0f', '👩\u200d💻', 'ที่', '🫠'];
      const term = await showing(home, clusters.map((cluster) => `${cluster}\x1b[77G${cluster}`).join('\n'));
      await term.seeWindow(DEFAULT_BOX);
      for (const cluster of clusters) expect(term.output).toContain(latin1(cluster));
      expect((await home.ftoggle('capture')).stdout.replace(/ +/g, '')).toContain(
        clusters.map((each) => each + each).join('\n'),
      );
    },
  );

  homeTest('ASCII border: without UTF-8 the frame and DEC lines are ASCII', async (home) => {
    const term = await Terminal.start(home, { env: { LANG: 'C' } });
    await term.enter(String.raw`ftoggle -- sh -c "printf '\033(0lqk\033(B'; cat"`);
    await term.see(/\+- \w+ -+\+\n +\|\+-\+ +\|/);
    expect(term.output).toMatch(/^[\0-\x7f]*$/);
  });

  homeTest('output cannot draw outside the window or change the terminal', async (home) => {
    const term = await showing(
      home,
      '\x1b[999;999H\x1b[999Ax\x1b[8;5;5t\x1b]0;outer\x07\x1b]11;#ff0000\x07\x1bPtmux;\x1b\x1b]2;t\x07\x1b\\\x1b[?3h\x1b#8\x1bc',
    );
    await term.seeWindow(DEFAULT_BOX);
    expect(term.output).not.toMatch(/\x1b(\[8;5;5t|\]0;|\]11;#|Ptmux|\[\?3h|#8|c)/);
    expect(term.grid()[2].join('').trim()).toBe('');
  });
});

describe('out to the terminal', () => {
  homeTest('Hyperlinks: they stay on their text after a move, a scroll and a re-show', async (home) => {
    const term = await showing(
      home,
      `${lines(5)}\n\x1b]8;;https://example.com/a\x1b\\link\x1b]8;;\x1b\\ plain`,
    );
    const core = term.xterm['_core'];
    const linked = () =>
      term.grid().flatMap((row, y) =>
        row.map((text, x) => {
          const cell = term.cell(x, y);
          const link = cell['hasExtendedAttrs']() && core._oscLinkService.getLinkData(cell['extended'].urlId);
          return link?.uri === 'https://example.com/a' ? text : '';
        }),
      );
    await term.send(drag([50, 3], [53, 4]));
    await term.seeWindow(rect(13, 4, 80, 24));
    expect(linked().join('')).toBe('link');
    await term.enter('seq 16');
    await term.seeInside(/^line 3[^]*16\n\$$/);
    expect(linked().join('')).toBe('link');
    await term.hide();
    await term.open();
    expect(linked().join('')).toBe('link');
  });

  homeTest('Clipboard: a program can copy, and can read only if the settings allow', async (home) => {
    const term = await Terminal.opened(home, { rich: true });
    const askLater = String.raw`(${waitFor('go')}; printf '\e]52;c;?\a')`;
    await term.enter(String.raw`stty raw -echo; printf '\e]52;c;aGk=\a\e]52;c;?\a'; ${askLater} & cat > got`);
    await copied(term, 'hi');
    await term.expectInput('\x1b]52;c;\x07');
    expect(term.output).not.toContain('\x1b]52;c;?');
    home.configure('[clipboard]\nread = true');
    await term.hide();
    await term.send('ftoggle\r');
    await term.seeWindow();
    home.write('go', '');
    await term.expectInput('\x1b]52;c;\x07\x1b]52;c;c2VjcmV0\x07');
  });

  homeTest('Cursor: its place, shape and colour get out, and are taken back', async (home) => {
    const term = await Terminal.opened(home);
    await term.record('\x1b[6 q\x1b]12;#ff8800\x07');
    await term.seeState({ cursor: [16, 25, 'bar', false] });
    await term.seeOutput('\x1b]12;#ff8800\x1b\\');
    await term.hide();
    await term.seeOutput('\x1b]112\x1b\\');
  });

  homeTest(
    'Bell and notifications: they get out, also from a hidden window through a wrapper',
    async (home) => {
      const signals = '\x07\x1b]9;one\x07\x1b]99;i=1;two\x1b\\\x1b]777;notify;a;three\x07';
      home.write('signals', signals);
      const term = await Terminal.wrapped(home);
      await term.open(F12);
      await term.enter(`cat signals; ${waitFor('go')}; cat signals`);
      await term.seeOutput(signals);
      await term.hide();
      term.output = '';
      home.write('go', '');
      await term.seeOutput(signals);
    },
  );

  homeTest('Synchronized output: half an update is not shown until it ends or times out', async (home) => {
    const term = await Terminal.opened(home);
    await term.enter(
      String.raw`${waitFor('go')}; printf '\e[?2026h%s' HA''LF; sleep .1; printf '\e[2K\r%s\e[?2026l\e[?2026h %s' WHO''LE STU''CK; sleep 100`,
    );
    // Also while something is marked.
    await term.send(click(11, 4).repeat(2));
    await copied(term, '$');
    home.write('go', '');
    await term.seeInside('WHOLE STUCK');
    expect(term.output).not.toContain('HALF');
    expect(term.output).toMatch(/\x1b\[\?2026h[^]*STUCK[^]*\x1b\[\?2026l/);
  });
});

describe('in from the terminal', () => {
  homeTest("Mouse: events come in the program's coordinates, clamped during a drag", async (home) => {
    const term = await Terminal.opened(home);
    await term.record('\x1b[?1002h\x1b[?1006h');
    await term.send(mouse(35, 30, 10) + drag([11, 4], [0, 29]) + mouse(64, 20, 10) + drag([50, 3], [50, 4]));
    await term.expectInput('\x1b[<0;1;1M\x1b[<32;1;22M\x1b[<0;1;22m\x1b[<64;10;7M');
  });

  homeTest('buttons held together are each released', async (home) => {
    const term = await Terminal.opened(home);
    await term.record('\x1b[?1002h\x1b[?1006h');
    await term.send(mouse(0, 11, 4) + mouse(2, 11, 4) + mouse(0, 11, 4, 'm') + mouse(2, 0, 0, 'm'));
    await term.expectInput('\x1b[<0;1;1M\x1b[<2;1;1M\x1b[<0;1;1m\x1b[<2;1;1m');
  });

  for (const [TERM, expected] of [
    ['xterm-256color', '\x1b[1~\x1b[4~\x1b[11~'],
    ['screen-256color', '\x1bOH\x1bOF\x1bOP'],
  ]) {
    homeTest(`Home, End and F1 from ${TERM} arrive as ${JSON.stringify(expected)}`, async (home) => {
      const term = await Terminal.opened(home, { env: { TERM } });
      await term.record('\x1b[?1h');
      await term.send('\x1b[1~\x1b[4~\x1b[11~');
      await term.expectInput(expected);
    });
  }

  homeTest('a report still on its way at the hide does not reach a wrapped program', async (home) => {
    const term = await Terminal.wrapped(home, { rich: true });
    await term.record('', 'below');
    await term.open(F12);
    await term.record('\x1b[>31u\x1b[?1003h');
    await term.seeState({ mouseTrackingMode: 'any' });
    await term.send(`${F12}\x1b[97;1:3u${mouse(35, 5, 5)}b`);
    await term.expectInput('b', 'below');
  });

  homeTest('Wheel: on the alternate screen it sends arrows', async (home) => {
    const term = await Terminal.opened(home);
    await term.record('\x1b[?1049h\x1b[?1h');
    await term.send(mouse(64, 20, 10) + mouse(65, 20, 10));
    await term.expectInput('\x1bOA'.repeat(3) + '\x1bOB'.repeat(3));
  });

  homeTest("Focus events: the terminal's, and on hide and show", async (home) => {
    const term = await Terminal.opened(home);
    await term.record('\x1b[?1004h');
    await term.send('\x1b[O\x1b[I');
    await term.hide();
    await term.enter('ftoggle');
    await term.expectInput('\x1b[O\x1b[I\x1b[O\x1b[I');
  });

  homeTest(
    'Bracketed paste: 1 MB holding the key reaches a sleeping program whole, without spinning',
    async (home) => {
      const term = await Terminal.opened(home);
      await term.enter(String.raw`stty raw -echo; printf '\e[?2004hready%d' 1; ${waitFor('go')}; cat > got`);
      await term.seeInside('ready1');
      const paste = `\x1b[200~${`é漢 ${F12}\x1b[1;5C\r`.repeat(60_000)}\x1b[201~`;
      await term.send(`${paste}\x1b[1;5B`);
      await term.seeWindow(rect(10, 4, 80, 24));
      const { pid } = await home.status();
      // A server that spins is always running or ready to, however little of a busy machine it gets.
      const states = () => new Set(Array.from({ length: 100 }, () => processInfo(pid)!.state));
      await eventually(() => expect(states()).toEqual(new Set('S')));
      home.write('go', '');
      await eventually(() => expect(home.read('got') === paste).toBe(true));
    },
  );

  homeTest('a paste has no markers unless asked for, and one that never ends is given up', async (home) => {
    const term = await Terminal.opened(home);
    await term.record();
    await term.send('\x1b[200~one\x1b[201~\x1b[200~two\x1b[20');
    await term.expectInput('onetwo\x1b[20');
    await term.hide();
  });

  homeTest('Application keys: cursor and keypad modes reach the terminal', async (home) => {
    const term = await Terminal.opened(home);
    await term.record('\x1b[?1h\x1b=');
    await term.seeState({ applicationCursorKeysMode: true, applicationKeypadMode: true });
  });

  homeTest('modifyOtherKeys: the level reaches the terminal, and its keys the program', async (home) => {
    const term = await Terminal.opened(home);
    await term.record('\x1b[>4;2m');
    await term.seeOutput('\x1b[>4;2m');
    await term.send('\x1b[27;6;97~');
    await term.expectInput('\x1b[27;6;97~');
  });

  for (const [rich, answer] of [
    [true, '\x1b[?5u'],
    [false, ''],
  ] as const) {
    homeTest(
      `Kitty keyboard: it is ${rich ? '' : 'not '}claimed on a terminal that ${rich ? 'has' : 'lacks'} it`,
      async (home) => {
        const term = await Terminal.opened(home, { rich });
        await term.record('\x1b[>5u\x1b[?u\x1b[5n');
        await term.expectInput(`${answer}\x1b[0n`);
      },
    );
  }
});

describe('queries', () => {
  const QUERIES = String.raw`\e[2;3H\e[6n\e]11;?\a\e[5n\e]4;1;?\a\e]4;99;?\a\e[14t\e[c`;
  const replies = (high: string) =>
    `\x1b[2;3R\x1b]11;rgb:fafa/f0f0/e0e0\x07\x1b[0n\x1b]4;1;rgb:abcd/0000/0000\x07\x1b]4;99;rgb:${high}\x07\x1b[4;440;702t\x1b[?62;4;22;52c`;

  homeTest("Colour queries: a slow terminal's own answers come, with the others in order", async (home) => {
    home.script('ask', `stty raw -echo; printf '${QUERIES.replaceAll('\\e', '\\033')}asked'; cat > got`);
    const term = await Terminal.start(home, { rich: true });
    term.withheld = [];
    await term.enter('ftoggle -- ask');
    await term.seeInside('asked');
    const answers = term.withheld.join('');
    term.withheld = undefined;
    await term.send(answers);
    await term.expectInput(replies('abcd/0000/0000'));
  });

  homeTest('a program that asks and never reads is owed about a megabyte at most', async (home) => {
    // Each answer is 12 bytes, so answering all would take 6 MB.
    home.write('queries', '\x1b[c'.repeat(500_000));
    const term = await Terminal.opened(home);
    await term.enter(`stty raw -echo; cat queries; echo asked$?; ${waitFor('go')}; cat > got`);
    await term.seeInside('asked0');
    home.write('go', '');
    await term.send('!');
    await eventually(() => expect(home.read('got').at(-1)).toBe('!'));
    const megabytes = home.read('got').length / 2 ** 20;
    expect(megabytes).toBeGreaterThan(1);
    expect(megabytes).toBeLessThan(1.5);
  });

  homeTest('a hidden program is answered from what is known', async (home) => {
    const term = await Terminal.opened(home, { rich: true });
    await term.enter(`stty raw -echo; ${waitFor('go')}; printf '${QUERIES}'; cat > got`);
    await term.hide();
    home.write('go', '');
    await term.expectInput(replies('8787/5f5f/ffff'));
  });

  homeTest('Environment: it describes the window, not the outer terminal', async (home) => {
    const env = {
      TERM: 'xterm-kitty',
      KITTY_WINDOW_ID: '1',
      KITTY_CONFIG_DIRECTORY: 'kept',
      TERM_PROGRAM: 'kitty',
      VTE_VERSION: '7',
      MINE: 'kept',
    };
    const term = await Terminal.opened(home, { env });
    await term.run('env > variables');
    expect(
      home
        .read('variables')
        .match(/^(TERM|TERM_PROGRAM|COLORTERM|KITTY_.*|VTE_.*|MINE)=.*/gm)!
        .sort(),
    ).toEqual([
      'COLORTERM=truecolor',
      'KITTY_CONFIG_DIRECTORY=kept',
      'MINE=kept',
      'TERM=xterm-256color',
      'TERM_PROGRAM=ftoggle',
    ]);
  });

  homeTest('backspace erases a whole character', async (home) => {
    const term = await Terminal.opened(home);
    await term.enter('echo go$?; cat > got');
    await term.seeInside('go0');
    await term.send('aé\x7fb\r');
    await term.expectInput('ab\n');
  });
});

describe('scrollback', () => {
  homeTest(
    'Scrollback: 10,000 lines by wheel and key, with its position, until a key is typed',
    async (home) => {
      const term = await showing(home, lines(10_100));
      await term.send(mouse(64, 20, 10));
      await term.see('─ 3/10000 ─╮');
      await term.send('\x1b[5;2~'.repeat(500));
      await term.seeInside(/^line 80\./);
      await term.send('x');
      await term.seeInside(/END\n\$ x$/);
    },
  );

  homeTest(
    'Search: it finds as you type, marks every match, and keeps its keys from the program',
    async (home) => {
      const term = await showing(home, lines(200));
      await term.send(`${SHIFT_F[7]}NE 4\x15ne 4`);
      await term.see('search: ne 4');
      await term.seeInside('line 49.');
      const marked = () => term.picture().filter((row) => /\{n:[35],/.test(row));
      expect(marked()).toHaveLength(10);
      await term.send('2.');
      await eventually(() => expect(marked()).toHaveLength(1));
      await term.send('!');
      await term.see('no match');
      await term.send('\x03x');
      await term.seeInside(/END\n\$ x$/);
    },
  );

  homeTest(
    'Selection: a drag, a word and a wrapped line are copied, and nothing outside the window',
    async (home) => {
      const long = `${'x'.repeat(76)} two words`;
      const term = await showing(home, `first\n${long}`);
      await term.send(drag([13, 4], [0, 5]));
      await copied(term, 'rst\nx');
      await term.send(click(15, 6).repeat(2));
      await copied(term, 'words');
      await term.send(click(20, 5).repeat(3));
      await copied(term, long);
    },
  );

  for (const [tool, env] of [
    ['wl-copy', { WAYLAND_DISPLAY: 'none' }],
    ['xclip', { DISPLAY: 'none' }],
    ['clip.exe', { WSL_DISTRO_NAME: 'x' }],
    ['pbcopy', {}],
  ] as const) {
    homeTest(`Copy tools: a selection also goes to ${tool}`, async (home) => {
      home.script(tool, 'cat > ~/got');
      const term = await showing(home, 'first', { env });
      await term.send(drag([11, 4], [15, 4]));
      await term.expectInput('first');
    });
  }
});

homeTest("Colours: a program's palette and background stay in its window", async (home) => {
  const term = await showing(home, '\x1b]4;1;#ff8000\x07\x1b]11;#102030\x07\x1b[31mx');
  const { x, y } = DEFAULT_BOX;
  expect([term.cell(x + 1, y + 1).getFgColor(), term.cell(x + 40, y + 15).getBgColor()]).toEqual([
    0xff8000, 0x102030,
  ]);
  expect(term.cell(x - 1, y + 15).isBgDefault()).toBe(true);
  expect(term.output).not.toMatch(/\x1b\](4;1|11);#/);
});

homeTest('Progress: it shows in the frame, and not in the terminal', async (home) => {
  const term = await showing(home, '\x1b]9;4;1;42\x07');
  await term.see(/ 42% ─╮/);
  await term.enter("printf '\\e]9;4;2;50\\a'");
  await term.see(/ failed at 50% ─╮/);
  expect(term.output).not.toContain('\x1b]9;4');
});

homeTest("Line settings: they are Linux's own", async (home) => {
  const term = await Terminal.opened(home);
  await term.run('stty -a > settings');
  expect(home.read('settings').split(/[;\s]+(?!=|<)/)).toEqual(
    expect.arrayContaining([
      '-ixany',
      '-imaxbel',
      '-brkint',
      '-hupcl',
      'eol = <undef>',
      'eol2 = <undef>',
      'iutf8',
    ]),
  );
});

homeTest('Copy by keyboard: the border has its keys, and the program gets none of them', async (home) => {
  const term = await showing(home, lines(60));
  await term.send(SHIFT_F[6]);
  await term.see(/ copy ─╮[^]*Esc leave {2}y copy {2}v select/);
  await term.send('/line 7.\tVk');
  await term.seeInside('line 6.');
  await term.send('y');
  await copied(term, 'line 6.\nline 7.');
  await term.seeInside(/END\n\$$/);
});

homeTest('a paste in copy mode is no command, and the program gets none of it', async (home) => {
  const term = await Terminal.opened(home);
  await term.record('\x1b[?2004h');
  await term.send(`${SHIFT_F[6]}\x1b[200~gqrm -r\r\x1b[201~`);
  await term.send('y');
  await copied(term, '<got>');
  await term.send('after');
  await term.expectInput('after');
});

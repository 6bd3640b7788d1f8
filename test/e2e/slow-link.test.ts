/** A link that stalls, bunches keys together, or takes output slowly. */

import { type Home } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { homeTest, needing } from '../support/home-test';
import { waitFor } from '../support/shell';
import { Terminal } from '../support/terminal';

describe('answers that come long after the hide', () => {
  /** Shows the window and hides it with the answers withheld, for longer than the probe waits. */
  async function stall(term: Terminal, keys: string) {
    term.withheld = [];
    await term.open(F12);
    await term.run('sleep 2.5');
    await term.send(keys);
    await term.seeNoWindow();
  }

  /** So that the terminal is known to answer. */
  async function showAndHide(term: Terminal) {
    await term.open(F12);
    await term.run('true');
    await term.hide();
    await term.run('true');
  }

  async function expectCleanPrompt(term: Terminal) {
    const answers = term.withheld!.join('');
    term.withheld = undefined;
    expect(answers).toContain('rgb:');
    await term.send(`${answers}echo clean\r`);
    await term.see(/^\$ echo clean\nclean\n\$$/m);
    expect(await term.text()).not.toContain('rgb:');
  }

  for (const [what, keys] of [
    ['the key', F12],
    ['the key twice', F12 + F12],
  ]) {
    homeTest(`reach no plain prompt after ${what}, at the first show`, async (home) => {
      home.init('bash');
      const term = await Terminal.start(home, { rich: true });
      await stall(term, keys);
      await expectCleanPrompt(term);
    });
  }

  homeTest('reach no plain prompt after typing, and nor does a part of what was typed', async (home) => {
    home.init('bash');
    const term = await Terminal.start(home, { rich: true });
    await showAndHide(term);
    await stall(term, `${F12}Xtouch maimed\r`);
    await expectCleanPrompt(term);
    expect(home.has('maimed')).toBe(false);
  });

  for (const command of [['bash'], ['ftoggle', 'wrap']]) {
    homeTest(
      `reach no prompt of ${command.join(' ')} after 11 s, if the terminal has answered before`,
      async (home) => {
        home.init('bash');
        const term = await Terminal.start(home, { command, rich: true });
        await showAndHide(term);
        await stall(term, F12);
        // The stall itself.
        await home.run('sleep', ['11']);
        await expectCleanPrompt(term);
      },
    );
  }

  homeTest('let no line run whose start was dropped', async (home) => {
    home.init('bash');
    const term = await Terminal.start(home, { rich: true });
    await showAndHide(term);
    await stall(term, F12);
    await term.send(`cd /nowhere && ${term.withheld!.join('')}touch maimed\recho clean\r`);
    await term.see(/^clean$/m);
    expect(home.has('maimed')).toBe(false);
  });

  homeTest('are not waited for after a run on a terminal that has given none', async (home) => {
    const term = await Terminal.start(home);
    term.withheld = [];
    await term.enter('ftoggle run -- sleep 2.5');
    await term.seeWindow();
    await term.seeNoWindow();
    await term.enter('echo whole');
    await term.see(/^whole$/m);
  });

  homeTest('are waited for only once on a terminal that never gives any', async (home) => {
    home.init('bash');
    const term = await Terminal.start(home);
    await stall(term, `${F12} `);
    await term.run('true');
    await stall(term, `${F12}echo whole\r`);
    await term.see(/^whole$/m);
  });

  homeTest('do not keep another terminal from a new window once the shell has ended', async (home) => {
    const [stalled, other] = [await Terminal.opened(home), await Terminal.start(home)];
    await stalled.run('true');
    await stalled.hide();
    await stalled.run('true');
    stalled.withheld = [];
    await stalled.open();
    await stalled.enter('exit');
    await stalled.seeNoWindow();
    await other.open();
  });

  homeTest('do not hold up a kill until it takes the server for hung', async (home) => {
    const term = await Terminal.start(home);
    term.withheld = [];
    await term.open('ftoggle; echo status$?\r');
    await home.ftoggle('kill');
    await term.see('status129');
  });
});

describe('under tmux, keys in one read leave no popup queued', () => {
  async function startTmux(home: Home) {
    const other = await home.ftoggle('init', 'tmux', '--name', 'other', '--key', 'alt+o', '--title', 'OTHER');
    const own = await home.ftoggle('init', 'tmux');
    // Otherwise tmux takes the third quick key in a row for a paste, and looks up no binding.
    home.write('tmux.conf', `set -g assume-paste-time 0\n${own.stdout}${other.stdout}`);
    return Terminal.start(home, { command: ['tmux', '-S', home.tmux().socket, '-f', 'tmux.conf'] });
  }

  /** A popup would take these keys. */
  async function expectPane(term: Terminal) {
    await eventually(async () => {
      await term.enter('echo in$TMUX_PANE');
      expect(await term.text()).toMatch(/^[^╭]*in%0[^╭]*$/);
    });
  }

  needing('tmux')('the key twice shows and hides', async (home) => {
    const term = await startTmux(home);
    await term.send(F12 + F12);
    await expectPane(term);
    await term.open(F12);
    await term.hide();
    await expectPane(term);
  });

  needing('tmux')('the key three times shows once', async (home) => {
    const term = await startTmux(home);
    await term.open(F12.repeat(3));
    await term.hide();
    await expectPane(term);
  });

  needing('tmux')('the key twice hides and shows, and reaches no pane', async (home) => {
    const term = await startTmux(home);
    await term.record();
    await term.open(F12);
    await term.send(`${F12}a${F12}`);
    await term.expectInput('a');
    await eventually(async () => {
      await term.enter('echo in$FTOGGLE_WINDOW');
      expect(await term.inside()).toMatch('indefault');
    });
    expect(home.read('got')).not.toContain(F12);
  });

  needing('tmux')("of two windows' keys, the last counts", async (home) => {
    const term = await startTmux(home);
    await term.open(`${F12}\x1bo`);
    await term.see('╭─ OTHER');
    await term.send('\x1bo');
    await expectPane(term);
  });
});

describe('a window shows before held output is through', () => {
  const numbered = (text: string) => [...text.matchAll(/^L(\d+)/gm)].map(([, number]) => Number(number));
  const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, at) => from + at);
  /** About 120 bytes each, most of them inside a sequence or a character. */
  const lines = (from: number, to: number) =>
    range(from, to)
      .map((number) => `\x1b[3${number % 8}mL${number} 漢${'\x1b[m.'.repeat(26)}\n`)
      .join('');

  /** Prints each text in turn, when it is told to by the function that this returns. */
  async function cover(home: Home, term: Terminal, texts: string[]) {
    for (const [index, text] of texts.entries()) home.write(`text${index}`, text);
    const steps = [...texts.keys()].join(' ');
    home.script('print', `for n in ${steps}; do ${waitFor('go$n')}; cat text$n; touch end$n; done`);
    await term.enter('clear; print');
    await term.see(/^$/);
    await term.open(F12);
    return async (index: number) => {
      home.write(`go${index}`, '');
      await eventually(() => expect(home.has(`end${index}`)).toBe(true));
    };
  }

  /** Hides the window, and presses the key again on a link that has stalled. Returns the bytes between the two. */
  async function hideAndShow(home: Home, term: Terminal) {
    const start = term.output.length;
    term.pty.pause();
    await term.send(F12);
    await eventually(async () => expect((await home.status()).visible).toBe(false));
    await term.send(F12);
    // The link gives one read at a time, for as long as the window has not shown.
    const trickle = term.pty.onData(() => term.pty.pause());
    const corner = Buffer.from('╭').toString('latin1');
    const left = () => term.output.indexOf('\x1b[?1049l', start);
    await eventually(() => {
      term.pty.resume();
      expect(left() > 0 && term.output.includes(corner, left())).toBe(true);
    });
    trickle.dispose();
    term.pty.resume();
    await term.seeInside('$');
    return term.output.indexOf(corner, left()) - start;
  }

  homeTest('and all of it still reaches the scrollback, once and in order', async (home) => {
    const term = await Terminal.wrapped(home);
    const print = await cover(home, term, [lines(1, 30_000), lines(30_001, 30_100)]);
    await print(0);
    for (let round = 0; round < 3; round++) expect(await hideAndShow(home, term)).toBeLessThan(500_000);
    await term.see(/^L30000/m);
    await print(1);
    await term.hide();
    await term.see(/^L30100.*\n\$$/m);
    expect(numbered(term.history())).toEqual(range(1, 30_100));
    expect(term.history()).not.toMatch(/[│╭╯[\ufffd]/);
  });

  homeTest('though it is cut on an alternate screen, with other modes than at its end', async (home) => {
    const term = await Terminal.wrapped(home);
    await term.see('$');
    const before = term.state();
    const fullScreen = `\x1b[?1049h\x1b[?1;1002h\x1b[3;20r${lines(1, 30_000)}\x1b[r\x1b[?1;1002l\x1b[?1049l`;
    const print = await cover(home, term, [`before\n${fullScreen}after\n`]);
    await print(0);
    expect(await hideAndShow(home, term)).toBeLessThan(500_000);
    await term.hide();
    await term.see(/^before\nafter\n\$$/);
    await term.seeState({ ...before, cursor: [2, 2, 'block', false] });
    expect(numbered(term.history())).toEqual([]);
  });

  homeTest('and the lines that are not kept are counted if it then passes the bound', async (home) => {
    const term = await Terminal.wrapped(home);
    const print = await cover(home, term, [lines(1, 40_000), lines(40_001, 80_000)]);
    await print(0);
    await hideAndShow(home, term);
    await print(1);
    await term.hide();
    await term.see(/^L80000.*\n\$$/m);
    const [first, lost, last] = term.history().split(/\[(\d+) lines not kept\]/);
    const shown = numbered(first).length;
    expect(numbered(first)).toEqual(range(1, shown));
    expect(numbered(last)).toEqual(range(shown + Number(lost) + 1, 80_000));
  });

  homeTest('and a long string that it cuts is sent again whole', async (home) => {
    const term = await Terminal.wrapped(home);
    const picture = `\x1b]1337;File=inline=1:${'Q'.repeat(7e6)}\x07`;
    const print = await cover(home, term, [picture]);
    await print(0);
    const stalling = term.pty.onData(() => {
      if (term.output.length < 2.5e6) return;
      stalling.dispose();
      term.pty.pause();
      term.send(F12);
      setImmediate(() => term.pty.resume());
    });
    await term.hide();
    await term.seeWindow();
    await term.hide();
    // The prompt comes after it. To search megabytes at each poll would starve the link.
    await eventually(async () => expect(await term.text()).toBe('$'), 90_000);
    expect(term.output.includes(picture)).toBe(true);
  });

  homeTest('and none is lost if the shell ends meanwhile', async (home) => {
    home.write('text', lines(1, 20_000));
    const script = `echo "$ "; ${waitFor('go')}; cat text`;
    const term = await Terminal.start(home, { command: ['ftoggle', 'wrap', '--', 'sh', '-c', script] });
    await term.open(F12);
    home.write('go', '');
    await term.see(/^L20000/m);
    await eventually(() => expect(numbered(term.history())).toEqual(range(1, 20_000)));
  });
});

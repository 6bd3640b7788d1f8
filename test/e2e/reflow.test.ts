/** Resizing the window under real shells. */

import { type Home, type Shell } from '../../scripts/rig/home';
import { eventually } from '../../scripts/rig/poll';
import { homeTest, needing } from '../support/home-test';
import { DEFAULT_BOX } from '../support/screen';
import { Terminal } from '../support/terminal';

const [NARROWER, WIDER] = ['\x1b[1;2D', '\x1b[1;2C'];
const OUTPUT = `above${'x'.repeat(60)}`;
const TOP_LINE = `top${'-'.repeat(70)}`;
const PROMPTS: Record<Shell, string> = {
  bash: `PS1='${TOP_LINE}\\n$ '`,
  zsh: `PS1=$'${TOP_LINE}\\n$ '`,
  fish: `function fish_prompt; printf '${TOP_LINE}\\n$ '; end`,
};

const history = async (home: Home) => (await home.ftoggle('capture', '--scrollback')).stdout;

/** Takes 40 columns off the window and gives them back, each time until the output above has followed. */
async function narrowAndWiden(term: Terminal, narrowed: string, whole: string) {
  await term.send(NARROWER.repeat(20));
  await term.seeInside(narrowed);
  await term.send(WIDER.repeat(20));
  await term.seeWindow(DEFAULT_BOX);
  await term.seeInside(whole);
}

for (const [shell, extra] of [
  ['bash', ''],
  ['bash', "bind 'set enable-bracketed-paste off'"],
  ['zsh', ''],
  ['fish', ''],
] as const) {
  needing(shell)(`${shell} keeps one copy of its prompt and command line ${extra}`, async (home) => {
    home.addToRc(shell, `${PROMPTS[shell]}\n${extra}`);
    home.write('output', `${OUTPUT}\n`);
    const term = await Terminal.start(home);
    await term.open(`ftoggle -- ${shell}\r`);
    await term.enter('cat output');
    await term.seeInside(/above.*\n.*\n\$/);
    await term.send(`echo ${'word '.repeat(20)}END`);
    await term.seeInside('END');
    await narrowAndWiden(term, `\n${'x'.repeat(27)}\n`, OUTPUT);
    await eventually(async () => {
      expect((await history(home)).match(/top|above.*|echo|END/g)).toEqual([
        'top',
        OUTPUT,
        'top',
        'echo',
        'END',
      ]);
    });
  });
}

homeTest("a job's unfinished line follows the width, and goes on", async (home) => {
  const term = await Terminal.opened(home);
  await term.enter(`clear; printf 'above%060d' 0 | tr 0 x; read -s; echo more`);
  await term.seeInside(OUTPUT);
  await narrowAndWiden(term, `\n${'x'.repeat(27)}`, OUTPUT);
  await term.enter('');
  await term.seeInside(`${OUTPUT}more`);
});

/** Real programs look the same in the window as on a terminal of that size. */

import { eventually } from '../../scripts/rig/poll';
import { needing } from '../support/home-test';
import { TmuxTerminal } from '../support/tmux-terminal';

const VI_KEYS = '50Gdd3\x05:vsp\rGo漢 new\x1b';

/** Each step is keys, and text that shows they have been dealt with. */
const SCRIPTS: Record<string, [command: string, ...steps: [keys: string, shows: string][]]> = {
  vim: ["vim -n -u NONE -i NONE -N -c 'set nu ls=2' a.py", ['', 'def f9'], [VI_KEYS, 'new']],
  nvim: ["nvim -n --clean -c 'set nu' a.py", ['', 'def f9'], [VI_KEYS, 'new']],
  less: ['less a.py', ['', 'def f9'], ['  k/f77\r', 'def f90']],
  fzf: ['fzf --border=sharp < a.py', ['', '200/200'], ["'f19(", ' 1/200']],
  htop: ['htop', ['', 'F10'], ['h', 'Arrows: scroll']],
  tmux: [
    "tmux -S ~/tmux$$ -f /dev/null new 'head -5 a.py; cat' \\; set status off \\; set destroy-unattached on \\; split -h cat",
    ['', 'def f4'],
    ['typed\r', 'typed'],
  ],
};

for (const [program, [command, ...steps]] of Object.entries(SCRIPTS)) {
  needing(program, 'tmux')(program, async (home) => {
    home.write('a.py', Array.from({ length: 200 }, (_, n) => `def f${n}():\treturn '漢字${n}'\n`).join(''));
    const [term, direct] = [await TmuxTerminal.start(home), await TmuxTerminal.start(home, ['bash'], 78, 22)];
    await term.open();
    for (const each of [term, direct]) {
      await each.enter(command);
      for (const [keys, shows] of steps) {
        if (keys) await each.send(keys);
        await each.see(shows);
      }
    }
    await eventually(async () => expect(await term.inside()).toBe(await direct.text()));
  });
}

/** `npm run picture`: photographs the real program in xterm under Xvfb, as docs/ftoggle.png. */

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { root } from './bundle.mjs';
import { withHome } from './rig.mjs';

const NEEDS = 'xvfb xterm xdotool imagemagick fonts-dejavu-core vim';
const PALETTE = { 1: '#e06c75', 2: '#98c379', 3: '#e5c07b', 4: '#61afef', 5: '#c678dd', 6: '#56b6c2' };
const THEMES = { dark: ['-bg', '#1e222a', '-fg', '#c8ccd4'], light: ['-bg', '#fafafa', '-fg', '#24292f'] };
const [theme = 'dark', output = join(root, 'docs/ftoggle.png')] = process.argv.slice(2);

await withHome(async (home) => {
  const missing = ['Xvfb', 'xterm', 'xdotool', 'import', 'vim'].filter((tool) => !home.run('which', tool));
  if (missing.length > 0) throw new Error(`${missing.join(', ')} not found: sudo apt-get install ${NEEDS}`);
  const display = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1400x900x24'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const env = { ...home.env, DISPLAY: `:${parseInt((await once(display.stdout, 'data'))[0])}` };
  const run = (tool, ...args) => execFileSync(tool, args, { env, encoding: 'utf8' }).trim();
  const type = async (keys, ...args) => (run('xdotool', keys, ...args), sleep(1500));

  cpSync(join(root, 'src'), join(home.dir, 'ftoggle/src'), { recursive: true });
  home.write('.bashrc', String.raw`PS1='\[\e[34m\]\w\[\e[m\] $ '; eval "$(ftoggle init bash --wrap)"`);
  home.write(
    '.vimrc',
    `syntax on\nset number background=${theme} title titlestring=vim\\ %t t_Co=16 nowrap\n`,
  );
  const colours = Object.entries(theme === 'dark' ? PALETTE : {}).flatMap(([index, rgb]) =>
    [index, Number(index) + 8].flatMap((each) => ['-xrm', `*color${each}: ${rgb}`]),
  );
  const look = [
    '-fa',
    'DejaVu Sans Mono',
    '-fs',
    '11',
    '-b',
    '12',
    '-geometry',
    '112x32+0+0',
    ...THEMES[theme],
    ...colours,
  ];
  const xterm = spawn('xterm', [...look, '-tn', 'xterm-256color', '-e', 'bash'], {
    env,
    cwd: join(home.dir, 'ftoggle'),
  });
  try {
    await sleep(2500);
    run('xdotool', 'mousemove', '5', '5');
    await type(
      'type',
      "grep -rn -m2 'export function' src | cut -c-110 | head -29 | grep --color function\n",
    );
    await type('key', 'F12');
    await type('type', 'vim src/core/geometry.ts +/moveBy\nzt');
    await type(
      'key',
      '--delay',
      '30',
      ...Array(4).fill('shift+Left'),
      ...Array(5).fill('shift+Up'),
      ...Array(8).fill('ctrl+Right'),
      'ctrl+Down',
      'ctrl+Down',
    );
    run('import', '-window', run('xdotool', 'search', '--class', 'xterm'), '-strip', output);
  } finally {
    xterm.kill();
    display.kill();
  }
});

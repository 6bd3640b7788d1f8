/** `npm run picture [-- dark|light FILE]`: photographs the real program in xterm under Xvfb, as docs/ftoggle.png. */

import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { Desktop } from './rig/desktop';
import { type Home, ROOT, withHome } from './rig/home';

const NEEDS = 'xvfb xterm xdotool imagemagick fonts-dejavu-core vim';
const DARK_PALETTE = ['#e06c75', '#98c379', '#e5c07b', '#61afef', '#c678dd', '#56b6c2'];
const [theme = 'dark', output = join(ROOT, 'docs/ftoggle.png')] = process.argv.slice(2);

function themeOptions(): string[] {
  if (theme !== 'dark') return ['-bg', '#fafafa', '-fg', '#24292f'];
  const colours = DARK_PALETTE.flatMap((rgb, index) =>
    [1, 9].flatMap((first) => ['-xrm', `*color${first + index}: ${rgb}`]),
  );
  return ['-bg', '#1e222a', '-fg', '#c8ccd4', ...colours];
}

async function takePicture(home: Home): Promise<void> {
  for (const tool of ['Xvfb', 'xterm', 'xdotool', 'import', 'vim']) {
    if ((await home.run('which', [tool])).status !== 0)
      throw new Error(`${tool} not found: sudo apt-get install ${NEEDS}`);
  }
  cpSync(join(ROOT, 'src'), home.path('ftoggle/src'), { recursive: true });
  home.write('.bashrc', String.raw`PS1='\[\e[34m\]\w\[\e[m\] $ '; stty size > ~/size; cd ~/ftoggle`);
  home.write(
    '.vimrc',
    `syntax on\nset number background=${theme} title titlestring=vim\\ %t t_Co=16 nowrap\n`,
  );
  await home.ftoggle('setup');
  const desktop = await Desktop.start(home);
  const look = ['-fa', 'DejaVu Sans Mono', '-fs', '11', '-b', '12', '-geometry', '112x32', ...themeOptions()];
  await desktop.openTerminal(['xterm', ...look, '-tn', 'xterm-256color', '-e', 'bash']);
  const times = (count: number, key: string): string[] => Array<string>(count).fill(key);
  const steps = [
    () =>
      desktop.type("grep -rn -m2 'export function' src | cut -c-110 | head -29 | grep --color function\n"),
    () => desktop.press('F12'),
    () => desktop.type('vim src/core/geometry.ts +/moveBy\nzt'),
    () =>
      desktop.press(
        ...times(4, 'shift+Left'),
        ...times(5, 'shift+Up'),
        ...times(8, 'ctrl+Right'),
        ...times(2, 'ctrl+Down'),
      ),
  ];
  for (const step of steps) {
    await step();
    await desktop.still();
  }
  await desktop.photograph(output);
}

void withHome(takePicture);

/** `npm run picture [-- FILE]`: films the real program in xterm under Xvfb, as docs/ftoggle.gif. */

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pause } from '../src/system/pause';
import { Desktop } from './rig/desktop';
import { type Home, ROOT, withHome } from './rig/home';
import { type Cell } from './rig/keys';
import { landscape, png } from './rig/pictures';

const NEEDS = 'xvfb xterm xdotool imagemagick fonts-dejavu-core libsixel-bin';
const PALETTE = ['#e06c75', '#98c379', '#e5c07b', '#61afef', '#c678dd', '#56b6c2'];
const XTERM = [
  ...['xterm', '-fa', 'DejaVu Sans Mono', '-fs', '10', '-b', '0', '-geometry', '100x28'],
  ...[
    '-bg',
    '#1e222a',
    '-fg',
    '#c8ccd4',
    '-tn',
    'xterm-256color',
    '-ti',
    'vt340',
    '-xrm',
    '*numColorRegisters: 256',
  ],
  ...PALETTE.flatMap((rgb, index) => [1, 9].flatMap((first) => ['-xrm', `*color${first + index}: ${rgb}`])),
];
/** Compiles each source file in turn, slowly enough to watch. */
const BUILD = String.raw`cd "$PROJECT"; find src -name '*.ts' | sort | while read -r file; do
  bytes=$(node_modules/.bin/esbuild "$file" --minify | wc -c)
  printf '\033[32mcompiled\033[m %-72s \033[33m%6d bytes\033[m\n' "$file" "$bytes"; sleep .25
done`;
const FRAME_MS = 125;
const [output = join(ROOT, 'docs/ftoggle.gif')] = process.argv.slice(2);

async function act(desktop: Desktop): Promise<void> {
  const slide = (from: Cell, to: Cell): Promise<string> => desktop.drag(from, to, 8);
  const steps = [
    () => desktop.press('F12'),
    () => slide([50, 3], [58, 5]),
    () => slide([18, 26], [44, 22]),
    () => desktop.type('img2sixel hills.png; echo\n', 50),
    () => pause(600),
    () => desktop.press('F12'),
  ];
  await pause(1000);
  for (const step of steps) {
    await step();
    await pause(1000);
  }
}

/** Keeps the screen's pixels at a steady rate while `scene` plays, and returns the files. */
async function film(home: Home, desktop: Desktop, scene: Promise<void>): Promise<string[]> {
  const shots: Buffer[] = [];
  const timer = setInterval(() => shots.push(desktop.screenshot()), FRAME_MS);
  await scene;
  clearInterval(timer);
  return shots.map((shot, index) => {
    writeFileSync(home.path(`${index}.xwd`), shot);
    return `${index}.xwd[${desktop.size.width}x${desktop.size.height}+0+0]`;
  });
}

async function makeAnimation(home: Home): Promise<void> {
  for (const tool of ['Xvfb', 'xterm', 'xdotool', 'convert', 'img2sixel']) {
    if ((await home.run('which', [tool])).status !== 0)
      throw new Error(`${tool} not found: sudo apt-get install ${NEEDS}`);
  }
  home.env.PROJECT = ROOT;
  home.script('build', BUILD);
  home.write('hills.png', png(landscape(400, 220)));
  home.write('.bashrc', String.raw`PS1='\[\e[34m\]\w\[\e[m\] $ '; stty size > ~/size`);
  await home.ftoggle('setup');
  const desktop = await Desktop.start(home);
  await desktop.openTerminal([...XTERM, '-e', 'bash']);
  // Show the window once before the build, so that it has the shell's directory and not the build's.
  for (const key of ['F12', 'F12']) {
    await desktop.still();
    await desktop.press(key);
  }
  await desktop.type('build\n');
  await pause(6000);
  const frames = await film(home, desktop, act(desktop));
  await desktop.closeTerminal();
  const timing = ['-delay', `${FRAME_MS}x1000`, '-loop', '0'];
  execFileSync(
    'convert',
    [...timing, ...frames, '+repage', '+dither', '-layers', 'Optimize', resolve(output)],
    { cwd: home.dir },
  );
}

void withHome(makeAnimation);

/** Images from the program to the terminal, judged by the bytes that it is sent. The matrix judges pixels. */

import { cpSync, readFileSync, rmSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { encode as encodeJpeg } from 'jpeg-js';
import { type Home, ROOT } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { asIterm, asKitty, paint, png } from '../../scripts/rig/pictures';
import { eventually } from '../../scripts/rig/poll';
import { peakMegabytes } from '../../scripts/rig/processes';
import { latin1 } from '../support/fuzz';
import { homeTest, needing } from '../support/home-test';
import { DEFAULT_BOX } from '../support/screen';
import { type Options, Terminal } from '../support/terminal';

const ORANGE = 0xff8000;
const orange = (width: number, height: number) => paint(width, height, () => [255, 128, 0]);
const PICTURE = `${asKitty('a=T,f=100,c=4,r=2', png(orange(8, 8)))}\n`;
const SENT = {
  kitty: /\x1b_Ga=p,i=\d+,p=1,x=0,y=0,w=36,h=40,c=4,r=2/,
  sixel: /\x1bP0;1q"1;1;36;40#0;2;100;50;0/,
};

/** A terminal with cells of 9 × 20 pixels that says it has these. */
async function terminalWith(home: Home, protocols: string[], options: Options = {}) {
  const term = await Terminal.start(home, { rich: true, ...options });
  const { parser } = term.xterm;
  const reply = (text: string) => {
    term.answer(text);
    return true;
  };
  parser.registerCsiHandler({ final: 'c' }, () =>
    reply(protocols.includes('sixel') ? '\x1b[?62;4c' : '\x1b[?62c'),
  );
  parser.registerApcHandler(
    { final: 'G' },
    (data) => protocols.includes('kitty') && data.includes('a=q') && reply('\x1b_Gi=31;OK\x1b\\'),
  );
  return term;
}

async function showPicture(home: Home, term: Terminal, bytes = PICTURE, keys?: string) {
  home.write('picture', bytes);
  await term.open(keys);
  await term.run('clear; cat picture');
}

const seeBlocks = (term: Terminal) =>
  eventually(() => expect(term.cell(DEFAULT_BOX.x + 1, DEFAULT_BOX.y + 1).getBgColor()).toBe(ORANGE));

homeTest('a picture returns on each kind of terminal, in the way that it has', async (home) => {
  const [both, sixel, plain] = [
    await terminalWith(home, ['kitty', 'sixel']),
    await terminalWith(home, ['sixel']),
    await terminalWith(home, []),
  ];
  await showPicture(home, both);
  await both.seeOutput(SENT.kitty);
  await sixel.open();
  await sixel.seeOutput(SENT.sixel);
  await plain.open();
  await seeBlocks(plain);
  expect([both.output.includes('\x1bP0;1q'), /\x1b_Ga=t/.test(sixel.output + plain.output)]).toEqual([
    false,
    false,
  ]);
});

homeTest('the setting overrides what the terminal says, or turns images off', async (home) => {
  home.configure('[terminal]\nimages = "sixel"\n');
  const term = await terminalWith(home, ['kitty']);
  await showPicture(home, term);
  await term.seeOutput(SENT.sixel);
  await term.hide();
  home.configure('[terminal]\nimages = "off"\n');
  term.output = '';
  await term.open();
  await term.record(`${PICTURE}\x1b[c`);
  await term.expectInput('\x1b[?62;22;52c');
  expect(term.output).not.toMatch(/\x1bP0;1q|\x1b_G/);
});

for (const [lender, keys] of [
  ['the command', 'ftoggle\r'],
  ['the hotkey', F12],
]) {
  homeTest(`${lender} removes kitty's pictures after a crash`, async (home) => {
    home.init('bash');
    const term = await terminalWith(home, ['kitty']);
    await term.open();
    await term.hide();
    await showPicture(home, term, PICTURE, keys);
    await term.seeOutput(SENT.kitty);
    const [, id] = /a=p,i=(\d+)/.exec(term.output)!;
    process.kill((await home.status()).pid, 'SIGKILL');
    await term.seeOutput(new RegExp(`a=d,d=I,i=${id},.*\\x1b\\[\\?1049l`));
  });
}

homeTest("a covered program's pictures are removed only if they share the window's screen", async (home) => {
  const term = await terminalWith(home, ['kitty'], { command: ['ftoggle', 'wrap'] });
  await showPicture(home, term, PICTURE, F12);
  await term.seeOutput(SENT.kitty);
  await term.hide();
  expect(term.output).not.toContain('d=a');
  await term.run('tput smcup');
  await term.seeState({ type: 'alternate' });
  await term.open(F12);
  await term.seeOutput('\x1b_Ga=d,d=a');
});

homeTest('a terminal is asked nothing about images until there is one', async (home) => {
  const term = await terminalWith(home, ['kitty', 'sixel']);
  await term.open();
  await term.run("printf '\\e]1337;CurrentDir=/\\a'");
  await term.hide();
  expect(term.output).not.toMatch(/\x1b_G|\x1b\[\?\d;1;0S/);
});

needing('perl')(
  "a cell's size comes from the device where the terminal does not answer for it",
  async (home) => {
    const term = await Terminal.start(home);
    await term.run(String.raw`perl -e 'ioctl(STDIN, 0x5414, $s = pack "S4", 30, 100, 1104, 694)'`);
    await term.open();
    await term.record('\x1b[16t');
    await term.expectInput('\x1b[6;23;11t');
  },
);

homeTest('a large photo is decoded apart, and then shows', async (home) => {
  const term = await Terminal.start(home);
  await showPicture(
    home,
    term,
    `${asIterm(encodeJpeg(paint(1600, 1000, () => [128, 128, 128])).data, ';width=8')}\n`,
  );
  await eventually(() => expect(term.cell(DEFAULT_BOX.x + 1, DEFAULT_BOX.y + 1).getBgColor()).toBe(0x808080));
});

const orangeRgb = (pixels: number) => Buffer.alloc(3 * pixels, Buffer.of(255, 128, 0));

for (const [name, picture] of Object.entries<(home: Home) => string>({
  'deflated pixels': () => asKitty('a=T,f=24,o=z,s=2000,v=2000,c=4,r=2', deflateSync(orangeRgb(4e6))),
  'a deflated PNG': () => asKitty('a=T,f=100,o=z,c=4,r=2', deflateSync(png(orange(8, 8)))),
  'a large file': (home) => {
    home.write('pixels', orangeRgb(4e6));
    return asKitty('a=T,f=24,t=f,s=2000,v=2000,c=4,r=2', Buffer.from(home.path('pixels')));
  },
})) {
  homeTest(`the thread decodes ${name}, also after an image that it could not`, async (home) => {
    const broken = asKitty('a=T,o=z,s=2000,v=2000,c=4,r=2,C=1,z=1', Buffer.alloc(0));
    const term = await Terminal.start(home);
    await showPicture(home, term, `${broken}${picture(home)}\n`);
    await seeBlocks(term);
  });
}

homeTest(
  'keys reach the program, and hide the window, in an endless flood of the largest pictures',
  async (home) => {
    home.write('picture', `\x1bPq"1;1;4096;4096#1;2;100;50;0${'!4096~-'.repeat(683)}\x1b\\`);
    const term = await Terminal.opened(home);
    await term.enter('while cat picture; do :; done');
    await seeBlocks(term);
    await term.hide();
    await term.enter('ftoggle');
    await seeBlocks(term);
    await term.send('\x03');
    await term.enter("clear; echo wor''king");
    await term.seeInside('working');
  },
);

for (const [name, start] of [
  ['sixel', '\\ePq'],
  ['kitty', '\\e_Ga=T,f=100;'],
  ['iTerm2', '\\e]1337;File=inline=1:'],
]) {
  homeTest(`an endless ${name} image takes bounded memory, and Ctrl+C ends it`, async (home) => {
    const term = await Terminal.opened(home);
    // All in one job, because bash goes on past a Ctrl+C that comes between two.
    await term.enter(`printf '${start}'; tr '\\0' A < /dev/zero | { head -c 120M; touch long; cat; }`);
    await eventually(() => expect(home.has('long')).toBe(true), 90_000);
    await term.send('\x03');
    await term.enter("echo wor''king");
    await term.seeInside('working');
    const status = readFileSync(`/proc/${(await home.status()).pid}/status`, 'utf8');
    expect(Number(/VmHWM:\s+(\d+)/.exec(status)![1]) / 1024).toBeLessThan(350);
  });
}

needing('tmux')('under tmux a picture is half blocks', async (home) => {
  home.write('picture', `${asKitty('a=T,f=100,c=4,r=1', png(paint(2, 2, (_, y) => [255 * y, 0, 0])))}\n`);
  const term = await Terminal.start(home, { command: ['tmux', '-S', home.tmux().socket, 'new', 'bash'] });
  await term.open();
  await term.enter('clear; cat picture');
  await term.seeOutput(latin1('▀▀▀▀'));
});

homeTest("a window's first picture shows though an upgrade has replaced its files", async (home) => {
  for (const folder of ['bin', 'build/lib'])
    cpSync(`${ROOT}/${folder}`, home.path(`opt/${folder}`), { recursive: true });
  home.write('picture', `${asKitty('a=T,f=100,o=z,c=4,r=2', deflateSync(png(orange(8, 8))))}\n`);
  const term = await Terminal.start(home);
  await term.open('opt/bin/ftoggle\r');
  rmSync(home.path('opt/build'), { recursive: true });
  await term.run('clear; cat picture');
  await seeBlocks(term);
});

homeTest(
  "flat sixels that are never drawn count for all that they hold, within the store's bound",
  async (home) => {
    home.write('pictures', '\x1bPq"1;1;9999;1!9999~\x1b\\\n'.repeat(2048));
    const term = await Terminal.opened(home);
    await term.run('cat pictures');
    await term.enter("echo thro''ugh");
    await term.seeInside('through');
    expect(peakMegabytes((await home.status()).pid)).toBeLessThan(330);
  },
);

/** An 800 × 600 picture in the window, on terminals that take it in each of the three ways. */

import { type Home, withHome } from '../rig/home';
import { F12, mouse } from '../rig/keys';
import { asKitty, asSixel, landscape, png } from '../rig/pictures';
import { CORNER, Wire, WIRE_HOME } from '../rig/wire';
import { type TableRow } from '../table';
import { dragRate, median, medianOf } from './samples';

const CELL = { '\x1b[16t': '\x1b[6;20;10t' };
/** Each terminal's answers, and what it is sent for a picture. */
const TERMINALS = {
  kitty: { answers: { ...CELL, '\x1b_Gi=31,': '\x1b_Gi=31;OK\x1b\\', '\x1b[c': '\x1b[?62c' }, mark: 'a=p,' },
  sixel: { answers: { ...CELL, '\x1b[c': '\x1b[?62;4c' }, mark: '\x1bP0;1q' },
  blocks: { answers: { ...CELL, '\x1b[c': '\x1b[?62c' }, mark: Buffer.from('▀').toString('latin1') },
};
const FRAME_END = '\x1b[?2026l';
const VIDEO = { frames: 8, ms: 3000 };

type Terminal = (typeof TERMINALS)[keyof typeof TERMINALS];

async function openWindow(home: Home, { answers }: Terminal): Promise<Wire> {
  const wire = await Wire.start(home, ['ftoggle', 'wrap']);
  wire.answers = answers;
  await wire.until(F12, CORNER);
  await wire.quiet(500);
  return wire;
}

/** To the end of the frame that has the picture, as a multiple of `node -e 0`. It is each server's first. */
async function firstPicture(home: Home, terminal: Terminal, file: string): Promise<string> {
  const [nodes, pictures] = [[] as number[], [] as number[]];
  while (pictures.length < 5) {
    const wire = await openWindow(home, terminal);
    nodes.push(await wire.until("node -e 0; echo EN''DED\r", 'ENDED'));
    await wire.quiet(100);
    pictures.push(await wire.until(`clear; cat ${file}\r`, [terminal.mark, FRAME_END]));
    await home.ftoggle('kill');
    await wire.session.close();
  }
  return `${(median(pictures) / median(nodes)).toFixed(1)} × node (${median(pictures).toFixed(0)} ms)`;
}

async function bytesForTyping(wire: Wire): Promise<string> {
  const before = wire.received;
  for (const letter of 'typing beside it') await wire.until(letter, FRAME_END);
  await wire.quiet(200);
  return `${Math.round((wire.received - before) / 'typing beside it'.length)}`;
}

async function video(home: Home, wire: Wire, { mark }: Terminal): Promise<string[]> {
  let frames = 0;
  let shown = 0;
  const stopping = await medianOf(3, async () => {
    home.write('count', '');
    await wire.until('\x15clear; while cat video; do echo >> count; done\r', mark);
    shown = await wire.count(FRAME_END, VIDEO.ms);
    frames = home.read('count').length * VIDEO.frames;
    return wire.until("\x03clear; echo STOP''PED\r", 'STOPPED');
  });
  const rate = (count: number): string => ((1000 * count) / VIDEO.ms).toFixed(0);
  return [`${rate(shown)} of ${rate(frames)}`, `${stopping.toFixed(0)} ms`];
}

function makeFiles(): Record<string, string> {
  const frame = (hour: number): string => `\x1b[H${asKitty('a=T,f=100', png(landscape(800, 600, hour)))}`;
  const frames = Array.from({ length: VIDEO.frames }, (_, hour) => frame(hour));
  return { png: `${frames[0]}\n`, sixel: `${asSixel(landscape(800, 600))}\n`, video: frames.join('') };
}

async function measure(home: Home, terminal: Terminal, files: Record<string, string>): Promise<string[]> {
  for (const [name, content] of Object.entries(files)) home.write(name, content);
  const firsts = [await firstPicture(home, terminal, 'png'), await firstPicture(home, terminal, 'sixel')];
  const wire = await openWindow(home, terminal);
  await wire.until('clear; cat png\r', terminal.mark);
  await wire.quiet(500);
  const typing = await bytesForTyping(wire);
  const { rate } = await dragRate(wire, [80, 5], (step) => [
    70 + Math.abs((step % 40) - 20),
    3 + ((step >> 3) % 5),
  ]);
  wire.send(mouse(0, 80, 5, 'm'));
  await wire.quiet(500);
  return [...firsts, rate.toFixed(0), typing, ...(await video(home, wire, terminal))];
}

export async function images(): Promise<TableRow[]> {
  const files = makeFiles();
  const columns: string[][] = [];
  for (const terminal of Object.values(TERMINALS))
    columns.push(await withHome((home) => measure(home, terminal, files), WIRE_HOME));
  const rows = [
    ['A PNG reaches the terminal', '3 ×'],
    ['A sixel does', '3 ×'],
    ['Dragging it (frames/s)', '30'],
    ['Bytes sent for a key typed below it', 'no image'],
    ['Video: frames/s drawn, of those sent', ''],
    ['Video: Ctrl+C to the next output', ''],
  ] as const;
  return rows.map(([what, target], row) => [what, ...columns.map((column) => column[row]!), target]);
}

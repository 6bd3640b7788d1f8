import { type Pixels } from '../../scripts/rig/pictures';
import { Emulator } from '../../src/emulator/emulator';
import { NO_FACTS } from '../../src/emulator/facts';
import { type ImageOutput, PicturePainter } from '../../src/images/out/picture-painter';
import { renderTiles } from '../../src/images/out/scale';
import { EVERYTHING } from '../../src/screen/abilities';
import { type Frame } from '../../src/screen/frame';
import { type Work } from '../../src/screen/picture';
import { ProgramImages } from '../../src/server/window/program-images';

export const CELL = { width: 4, height: 6 };
export const COLORS = { R: [255, 0, 0], G: [0, 255, 0], B: [0, 0, 255], W: [255, 255, 255] };

/** An image of whole cells, drawn as rows of the letters of COLORS. A dot is transparent. */
export function drawing(...rows: string[]): Pixels {
  const [width, height] = [rows[0].length * CELL.width, rows.length * CELL.height];
  const data = Buffer.alloc(4 * width * height);
  for (let at = 0; at < width * height; at++) {
    const color = COLORS[rows[Math.floor(at / width / CELL.height)][Math.floor((at % width) / CELL.width)]];
    if (color) data.set([...color, 255], 4 * at);
  }
  return { width, height, data };
}

/** For work that waits for nothing. */
export function finish<T>(work: Work<T>): T {
  for (let step = work.next(); ; step = work.next()) if (step.done) return step.value;
}

/** A painter, and a way to paint a frame in as many turns as that takes. It is for pictures that need no thread. */
export function wholePainter(output: ImageOutput) {
  let wantsFrame = false;
  let last: Frame | undefined;
  const painter = new PicturePainter(output, { resume() {}, afterGesture: () => (wantsFrame = true) });
  const paint = (after: Frame, isDragged = false) => {
    let bytes = '';
    do {
      if (!painter.isMidFrame) wantsFrame = false;
      const painted = painter.paint(last, after, EVERYTHING, isDragged);
      last = painted.frame;
      bytes += painted.bytes;
    } while (painter.isMidFrame || wantsFrame);
    return bytes;
  };
  return { painter, paint };
}

/** What a frame's pictures show in the middle of each cell, in the letters of COLORS. Rows end in `|`. */
export function picturesOf({ size, pictures = [] }: Frame) {
  const grid = Array.from({ length: size.height }, () => Array(size.width).fill('.'));
  const ordered = pictures.toSorted(
    (a, b) => a.placement.z - b.placement.z || a.placement.serial - b.placement.serial,
  );
  for (const { image, placement, tiles, x, y } of ordered) {
    const pixels = image.load();
    const sheet = pixels && finish(renderTiles(pixels, placement, tiles, CELL));
    for (let column = 0; sheet && column < Math.min(tiles.width, size.width - x); column++) {
      const at = 4 * (3 * sheet.width + column * CELL.width + 2);
      const isNear = ([, color]: [string, number[]]) =>
        color.every((value, n) => Math.abs(value - sheet.data[at + n]) < 60);
      if (sheet.data[at + 3] > 127) grid[y][x + column] = Object.entries(COLORS).find(isNear)?.[0] ?? '?';
    }
  }
  return grid
    .map((row) => row.join('').replace(/\.+$/, ''))
    .join('|')
    .replace(/\|+$/, '');
}

/** A window's emulator with images on. It also serves as a terminal that is sent them. */
export function imageScreen(bytes = '', width = 8, height = 5) {
  const replies: string[] = [];
  const emulator = new Emulator({ width, height }, 100, {
    showsImages: () => images.isOn,
    reply: (reply) =>
      replies.push(typeof reply === 'string' ? reply : reply.answer({ ...NO_FACTS, cell: CELL })),
  });
  const images: ProgramImages = new ProgramImages(emulator, true, {
    cell: () => CELL,
    reply: (reply) => replies.push(reply),
    decoded: () => undefined,
  });
  const write = (more: string | Buffer) => {
    emulator.write(more);
    images.afterRead();
  };
  const frame = (back = 0) => images.illustrate(emulator.frameFrom(emulator.lines.screenTop - back));
  write(bytes);
  return { emulator, images, replies, write, frame, shown: (back = 0) => picturesOf(frame(back)) };
}

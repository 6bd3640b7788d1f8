/** Pictures by kitty's graphics protocol. A sheet is sent once, and a move or a crop is then a few bytes. */

import { promisify } from 'node:util';
import { deflate, deflateSync } from 'node:zlib';
import { cursorTo } from '../../screen/painter';
import { type Bitmap, type Picture, type Work } from '../../screen/picture';
import { logged } from '../../system/attempt';
import { type Sheet, type Sheets } from './sheets';

/** The bytes that fill the protocol's largest chunk, of 4096 characters. */
const CHUNK = 3072;
/** The quickest level, since the picture is waited for, and in few pieces. */
const DEFLATE = { level: 1, chunkSize: 1024 ** 2 };
/** More than this is deflated on another thread. */
const QUICK_BYTES = 256 * 1024;

const CLEAR_PIXEL = 'AAAAAA==';

/** The bytes that remove pictures: the `first` before the window's screen is left, and the `last` after. */
export interface ImageRestore {
  readonly first: string;
  readonly last: string;
}

const command = (keys: string, payload?: string): string =>
  `\x1b_G${keys},q=2${payload ? `;${payload}` : ''}\x1b\\`;
const free = (id: number): string => command(`a=d,d=I,i=${id}`);

function* deflated(data: Uint8Array): Work<Buffer> {
  if (data.length <= QUICK_BYTES) return deflateSync(data, DEFLATE);
  let result: Buffer = Buffer.alloc(0);
  yield promisify(deflate)(data, DEFLATE).then((bytes) => {
    result = bytes;
  }, logged('deflate a picture'));
  return result;
}

function* upload(id: number, { width, height, data }: Bitmap): Work<string> {
  const bytes = yield* deflated(data);
  let commands = '';
  for (let at = 0; at < bytes.length; at += CHUNK) {
    const first = at === 0 ? `a=t,i=${id},f=32,o=z,s=${width},v=${height},` : '';
    commands += command(
      `${first}m=${at + CHUNK < bytes.length ? 1 : 0}`,
      bytes.toString('base64', at, at + CHUNK),
    );
    yield;
  }
  return commands;
}

export class KittyOutput {
  /** Ids are shared with the covered program, so these start high and at random. They are reused. */
  private readonly firstId = 2 ** 30 + Math.floor(Math.random() * 2 ** 29);
  private idCount = 0;
  private readonly freeIds: number[] = [];
  private ids = new Map<Sheet, number>();
  /** For each placement on the terminal, named by its keys, the command that made it. */
  private placed = new Map<string, string>();

  constructor(private readonly sheets: Sheets) {}

  get restore(): ImageRestore {
    const { firstId, idCount } = this;
    if (idCount === 0) return { first: '', last: '' };
    const frees = Array.from({ length: idCount }, (_, index) => free(firstId + index));
    return {
      // An upload that was cut short would swallow the next command, so end any.
      first: command('m=0') + frees.join(''),
      // kitty 0.26 draws the main screen's images where ours were, until one of its own changes.
      last: command(`a=T,i=${firstId},s=1,v=1,C=1`, CLEAR_PIXEL) + free(firstId),
    };
  }

  /** `pictures` are rectangles, from the lowest up. */
  *draw(pictures: readonly Picture[]): Work<string> {
    const { ids: oldIds, placed: wasPlaced } = this;
    const counts = new Map<number, number>();
    this.ids = new Map();
    this.placed = new Map();
    let bytes = '';
    for (const picture of pictures) {
      const sheet = this.sheets.of(picture);
      const known = this.ids.get(sheet) ?? oldIds.get(sheet);
      const id = known ?? this.freeIds.pop() ?? this.firstId + this.idCount++;
      if (known === undefined) bytes += yield* upload(id, sheet.bitmap);
      this.ids.set(sheet, id);
      counts.set(id, (counts.get(id) ?? 0) + 1);
      const name = `i=${id},p=${counts.get(id)}`;
      const placing = this.placing(picture, name, counts.size);
      this.placed.set(name, placing);
      if (wasPlaced.get(name) !== placing) bytes += placing;
      yield;
    }
    // The old go last, so that a video never shows a gap.
    for (const name of wasPlaced.keys()) if (!this.placed.has(name)) bytes += command(`a=d,d=i,${name}`);
    for (const [sheet, id] of oldIds) {
      if (this.ids.has(sheet)) continue;
      bytes += free(id);
      this.freeIds.push(id);
    }
    return bytes;
  }

  private placing(picture: Picture, name: string, z: number): string {
    const { x, y, width, height } = this.sheets.areaOf(picture);
    const cells = `c=${picture.tiles.width},r=${picture.tiles.height}`;
    return (
      cursorTo(picture.x, picture.y) +
      command(`a=p,${name},x=${x},y=${y},w=${width},h=${height},${cells},z=${z},C=1`)
    );
  }
}

/** Pictures by kitty's graphics protocol. A sheet is sent once, and a move or a crop is then a few bytes. */

import { deflateSync } from 'node:zlib';
import { cursorTo } from '../../screen/painter';
import { type Bitmap, type Picture } from '../../screen/picture';
import { type Sheet, type Sheets } from './sheets';

/** The protocol's limit on a chunk, in characters. */
const CHUNK = 4096;
/** The quickest level, since the picture is waited for, and in few pieces. */
const DEFLATE = { level: 1, chunkSize: 1024 ** 2 };

const CLEAR_PIXEL = 'AAAAAA==';

/** The bytes that remove pictures: the `first` before the window's screen is left, and the `last` after. */
export interface ImageRestore {
  readonly first: string;
  readonly last: string;
}

const command = (keys: string, payload?: string): string =>
  `\x1b_G${keys},q=2${payload ? `;${payload}` : ''}\x1b\\`;
const free = (id: number): string => command(`a=d,d=I,i=${id}`);

function upload(id: number, { width, height, data }: Bitmap): string {
  const base64 = deflateSync(data, DEFLATE).toString('base64');
  const chunks = [];
  for (let at = 0; at < base64.length; at += CHUNK) {
    const first = at === 0 ? `a=t,i=${id},f=32,o=z,s=${width},v=${height},` : '';
    chunks.push(command(`${first}m=${at + CHUNK < base64.length ? 1 : 0}`, base64.slice(at, at + CHUNK)));
  }
  return chunks.join('');
}

export class KittyOutput {
  /** Ids are shared with the covered program, so these start high and at random. They are reused. */
  private readonly firstId = 2 ** 30 + Math.floor(Math.random() * 2 ** 29);
  private idCount = 0;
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
  draw(pictures: readonly Picture[]): string {
    const { ids: oldIds, placed: wasPlaced } = this;
    const counts = new Map<number, number>();
    this.ids = new Map();
    this.placed = new Map();
    let bytes = '';
    for (const picture of pictures) {
      const sheet = this.sheets.of(picture);
      const known = this.ids.get(sheet) ?? oldIds.get(sheet);
      const id = known ?? this.unusedId(oldIds);
      if (known === undefined) bytes += upload(id, sheet.bitmap);
      this.ids.set(sheet, id);
      counts.set(id, (counts.get(id) ?? 0) + 1);
      const name = `i=${id},p=${counts.get(id)}`;
      const placing = this.placing(picture, name, counts.size);
      this.placed.set(name, placing);
      if (wasPlaced.get(name) !== placing) bytes += placing;
    }
    // The old go last, so that a video never shows a gap.
    for (const name of wasPlaced.keys()) if (!this.placed.has(name)) bytes += command(`a=d,d=i,${name}`);
    for (const [sheet, id] of oldIds) if (!this.ids.has(sheet)) bytes += free(id);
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

  private unusedId(oldIds: ReadonlyMap<Sheet, number>): number {
    const used = new Set([...oldIds.values(), ...this.ids.values()]);
    let id = this.firstId;
    while (used.has(id)) id++;
    this.idCount = Math.max(this.idCount, id - this.firstId + 1);
    return id;
  }
}

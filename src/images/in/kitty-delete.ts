/** kitty's `a=d`. A capital letter also frees the images that it leaves without a placement. */

import { type Strip } from '../../screen/picture';
import { type Gallery } from '../gallery';
import { type Entry, type Shown } from '../store';
import { type Keys } from './kitty-command';

/** For the deletes that go by a place on the screen, whether they take a strip on row `top`. */
function hits(keys: Keys, { surface }: Gallery): (strip: Strip, top: number) => boolean {
  const kind = keys.d.toLowerCase();
  const { x, y } = kind === 'c' ? surface.cursor : { x: keys.x - 1, y: keys.y - 1 };
  return ({ from, to, rows, placement }, top) =>
    'acpqxyz'.includes(kind) &&
    (!'cpqx'.includes(kind) || (x >= from && x < to)) &&
    (!'cpqy'.includes(kind) || (y >= top && y < top + rows)) &&
    (!'qz'.includes(kind) || placement.z === keys.z);
}

/** For the deletes that name images, those images. */
function named(keys: Keys, { store }: Gallery): Entry[] | undefined {
  const kind = keys.d.toLowerCase();
  if (kind === 'r') return store.entries.filter(({ id }) => id !== 0 && id >= keys.x && id <= keys.y);
  if (kind !== 'i' && kind !== 'n') return undefined;
  const entry = store.find(kind === 'i' ? { id: keys.i, number: 0 } : { id: 0, number: keys.I });
  return entry ? [entry] : [];
}

export function deletePlacements(gallery: Gallery, keys: Keys): void {
  const { store } = gallery;
  let affected = named(keys, gallery);
  if (affected) {
    for (const entry of affected) store.unplace(entry, ({ id }) => keys.p === 0 || id === keys.p);
  } else {
    const isHit = hits(keys, gallery);
    const strips = gallery
      .stripsOnScreen()
      .filter(({ strip, y }) => !strip.placement.isErasable && isHit(strip, y));
    const placements = new Set(strips.map(({ strip }) => strip.placement));
    const isDeleted = ({ placement }: Shown): boolean => placements.has(placement);
    affected = store.entries.filter((entry) => entry.shown.some(isDeleted));
    for (const entry of affected) store.unplace(entry, isDeleted);
  }
  const frees = keys.d !== keys.d.toLowerCase();
  const unused = new Set(affected.filter(({ id, shown }) => shown.length === 0 && (frees || id === 0)));
  store.remove((entry) => unused.has(entry));
}

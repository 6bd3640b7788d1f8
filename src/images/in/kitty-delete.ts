/** kitty's `a=d`. A capital letter also frees the images that it leaves without a placement. */

import { type ImagePlacement, type Strip } from '../../screen/picture';
import { type Gallery } from '../gallery';
import { type Entry } from '../store';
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
  if (kind === 'r') return store.withIdsBetween(keys.x, keys.y);
  if (kind !== 'i' && kind !== 'n') return undefined;
  const entry = store.find(kind === 'i' ? { id: keys.i, number: 0 } : { id: 0, number: keys.I });
  return entry ? [entry] : [];
}

/** The placements that a delete takes of an image that it names. */
const placementsOf = (entry: Entry, { p: id }: Keys): ImagePlacement[] | ImagePlacement =>
  id === 0 ? [...entry.placements] : (entry.named.get(id) ?? []);

function placementsHit(keys: Keys, gallery: Gallery): ImagePlacement[] {
  const isHit = hits(keys, gallery);
  return gallery
    .stripsOnScreen()
    .filter(({ strip, y }) => !strip.placement.isErasable && isHit(strip, y))
    .map(({ strip }) => strip.placement);
}

export function deletePlacements(gallery: Gallery, keys: Keys): void {
  const { store } = gallery;
  const entries = named(keys, gallery);
  const placements = entries?.flatMap((entry) => placementsOf(entry, keys)) ?? placementsHit(keys, gallery);
  const affected = entries ?? placements.flatMap((placement) => store.ownerOf(placement) ?? []);
  for (const placement of placements) store.unplace(placement);
  const frees = keys.d !== keys.d.toLowerCase();
  for (const entry of affected) if (frees && entry.placements.size === 0) store.remove(entry);
}

/** The geometry that outlives the server. */

import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { stateFolder } from '../../config/file';
import { type Settings } from '../../config/settings';
import { type Placement, POSITIONS } from '../../core/placement';
import { placement } from '../../protocol/messages';
import { attempt, type Environment } from '../../system/proc';
import { writeAtomically } from '../../system/runtime';

const FORMAT_VERSION = 1;

/** `configured` is what the settings said at the time, to tell when they have changed since. */
const file = v.object({ version: v.literal(FORMAT_VERSION), wanted: placement, configured: placement });

export interface Remembered {
  readonly wanted: Placement;
  readonly configured: Placement;
}

export function configuredPlacement({ window }: Settings): Placement {
  return { width: window.width, height: window.height, position: POSITIONS[window.position] };
}

/** The parts of `now` that differ from `before`. */
export function changes(before: Placement, now: Placement): Partial<Placement> {
  const parts = (['width', 'height', 'position'] as const).filter(
    (part) => JSON.stringify(before[part]) !== JSON.stringify(now[part]),
  );
  return Object.fromEntries(parts.map((part) => [part, now[part]]));
}

export const geometryPath = (env: Environment, name: string): string =>
  join(stateFolder(env), `${name}.json`);

/** A file that is missing, damaged or from a later version costs only the geometry. */
export function recall(path: string): Remembered | undefined {
  return attempt(() => v.parse(file, JSON.parse(readFileSync(path, 'utf8'))));
}

export function remember(path: string, geometry: Remembered): void {
  attempt(() => {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeAtomically(path, `${JSON.stringify({ version: FORMAT_VERSION, ...geometry })}\n`);
  });
}

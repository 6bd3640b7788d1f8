/** The geometry that outlives the server. */

import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { stateFolder } from '../../config/file';
import { type Config } from '../../config/parse';
import { type Placement, POSITIONS } from '../../core/placement';
import { placement } from '../../protocol/messages';
import { attempt } from '../../system/attempt';
import { readSmallFile, writeAtomically } from '../../system/files';
import { type Environment } from '../../system/proc';

const FORMAT_VERSION = 1;
const MAX_BYTES = 64 * 1024;

const PARTS = ['width', 'height', 'position'] as const;

const file = v.object({
  version: v.literal(FORMAT_VERSION),
  wanted: placement,
  configured: v.partial(placement),
});

export interface Remembered {
  readonly wanted: Placement;
  /** What the settings file said at the time, to tell when it has changed since. */
  readonly configured: Partial<Placement>;
}

export function placementOf({ settings: { window } }: Config): Placement {
  return { width: window.width, height: window.height, position: POSITIONS[window.position] };
}

const pick = (from: Placement, parts: readonly (keyof Placement)[]): Partial<Placement> =>
  Object.fromEntries(parts.map((part) => [part, from[part]]));

/** Only the parts that the settings file states, so that writing a default there counts as a change. */
export function statedPlacement(config: Config): Partial<Placement> {
  return pick(
    placementOf(config),
    PARTS.filter((part) => config.stated.includes(`window.${part}`)),
  );
}

/** The parts that have been set, changed or unset since the file said `before`. */
export function changes(before: Partial<Placement>, config: Config): Partial<Placement> {
  const now = statedPlacement(config);
  return pick(
    placementOf(config),
    PARTS.filter((part) => JSON.stringify(before[part]) !== JSON.stringify(now[part])),
  );
}

export const geometryPath = (env: Environment, name: string): string =>
  join(stateFolder(env), `${name}.json`);

/** Returns undefined if the file is missing, damaged or from a later version: only the geometry is lost. */
export function recall(path: string): Remembered | undefined {
  const parse = (): Remembered => v.parse(file, JSON.parse(String(readSmallFile(path, MAX_BYTES))));
  return attempt('read the remembered geometry', parse, ['ENOENT']);
}

export function remember(path: string, geometry: Remembered): void {
  attempt('save the geometry', () => {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeAtomically(path, `${JSON.stringify({ version: FORMAT_VERSION, ...geometry })}\n`);
  });
}

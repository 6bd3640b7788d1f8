import { readFileSync } from 'node:fs';

/** A file of the build: from beside this code, or from inside the standalone binary. */
export function readPackaged(name: string): Buffer {
  if (!STANDALONE) return readFileSync(`${__dirname}/${name}`);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Node has this module only from 20.12.
  const sea = require('node:sea') as { getRawAsset(name: string): ArrayBuffer };
  return Buffer.from(sea.getRawAsset(name));
}

/** The parsers as meter.ts loads them. Each function takes a whole input, as latin1, in reads of some size. */

import { defaultConfig } from '../../src/config/parse';
import { type Size } from '../../src/core/rect';
import { decodeFile } from '../../src/images/in/codecs';
import { readHeader } from '../../src/images/in/headers';
import { Decoder } from '../../src/input/decoder';
import { LineSplitter } from '../../src/protocol/framing';
import { Program } from '../../src/server/window/program';
import { type PtyEvents } from '../../src/system/pty';
import { UnfinishedSequence } from '../../src/wrapper/unfinished-sequence';

export { parseConfig } from '../../src/config/parse';
export { PicturePainter } from '../../src/images/out/picture-painter';
export { bytesFromText, textFromBytes } from '../../src/system/bytes';
export { withoutQueries } from '../../src/wrapper/query-filter';

/** What takes the place of a program's pty. */
export interface FakePty {
  readonly events: PtyEvents;
  isReading: boolean;
  written: string;
}

export function readsOf(input: string, size: number): Buffer[] {
  const bytes = Buffer.from(input, 'latin1');
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
    bytes.subarray(n * size, (n + 1) * size),
  );
}

export function startProgram(size: Size, exited = () => {}) {
  const events = { worked() {}, signal() {}, exited, aroundReflow() {} };
  const program = new Program({ command: ['program'] } as never, size, defaultConfig().settings, events);
  return { program, pty: program.pty as unknown as FakePty };
}

export function decodeKeys(input: string, readSize: number) {
  const decoder = new Decoder();
  for (let at = 0; at < input.length; at += readSize) {
    decoder.push(input.slice(at, at + readSize));
    while (decoder.next());
    void decoder.waiting;
  }
  return decoder.expire();
}

export function findUnfinished(input: string, readSize: number) {
  const unfinished = new UnfinishedSequence();
  for (const read of readsOf(input, readSize)) unfinished.push(read);
  return unfinished;
}

export function splitLines(input: string, readSize: number) {
  const splitter = new LineSplitter();
  for (const read of readsOf(input, readSize)) splitter.push(read);
  return splitter;
}

export const decodeImage = (file: Buffer) => decodeFile(readHeader(file));

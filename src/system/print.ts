/** Writes without Node's streams, which take longer to load than most commands take to run. */

import { writeSync } from 'node:fs';
import { errorCode, printable } from '../errors';
import { bytesFromText } from './bytes';

function writeAll(fd: number, text: string): void {
  const bytes = bytesFromText(text);
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(fd, bytes, at);
    } catch (error) {
      // A reader such as `head` may leave early.
      if (errorCode(error) === 'EPIPE') return;
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

export const print = (text: string): void => writeAll(1, text);

export const printError = (text: string): void => writeAll(2, text);

export const complain = (message: string): void => printError(`ftoggle: ${printable(message)}\n`);

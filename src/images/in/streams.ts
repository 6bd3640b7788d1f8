/** The parts that a reader of an image's string is made of. */

import { type Stream } from '../../emulator/internals/streams';

export const SKIPPED: Stream = { put: () => undefined, end: () => undefined };

/**
 * Reads a string's head, up to `separator` or the string's end, and hands the rest to the stream that `begin`
 * gives for it. A string whose head is longer than `limit` is skipped.
 */
export function afterHead(separator: string, limit: number, begin: (head: string) => Stream): Stream {
  let head = '';
  let body: Stream | undefined;
  return {
    put(bytes) {
      if (body) return body.put(bytes);
      const found = bytes.indexOf(separator.charCodeAt(0));
      const length = found < 0 ? bytes.length : found;
      if (head.length + length > limit) {
        body = SKIPPED;
        return;
      }
      head += Buffer.from(bytes.subarray(0, length)).toString('latin1');
      if (found < 0) return;
      body = begin(head);
      body.put(bytes.subarray(found + 1));
    },
    end(isWhole) {
      if (isWhole) body ??= begin(head);
      body?.end(isWhole);
    },
  };
}

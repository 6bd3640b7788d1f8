/** One JSON object a line, each carrying the protocol's version as `v`. */

import * as v from 'valibot';
import { MAX_MESSAGE_BYTES } from '../constants';
import { UserError } from '../errors';
import { attempt } from '../system/attempt';
import { GrowingBuffer } from '../system/growing-buffer';
import { PROTOCOL_VERSION, VERSIONLESS } from './messages';

const NEWLINE = 0x0a;

export function encode(message: object): string {
  return `${JSON.stringify({ v: PROTOCOL_VERSION, ...message })}\n`;
}

/** Words the refusal of a message in another version of the protocol. */
export type OtherVersion = (theirs: number) => string;

const mixedVersions: OtherVersion = () =>
  'another version of ftoggle is at the other end: use a new terminal';

/** The message, or why it is refused. */
export function decode<T>(
  line: string,
  schema: v.GenericSchema<unknown, T>,
  otherVersion = mixedVersions,
): T | UserError {
  const data = attempt('parse a message', () => JSON.parse(line) as { v?: unknown; type?: unknown } | null);
  if (
    typeof data?.v === 'number' &&
    data.v !== PROTOCOL_VERSION &&
    !VERSIONLESS.includes(data.type as string)
  )
    return new UserError(otherVersion(data.v));
  const result = v.safeParse(schema, data);
  return result.success
    ? result.output
    : new UserError('a message between ftoggle processes was not understood');
}

export class LineSplitter {
  /** Undefined after a line that was too long. */
  private line: GrowingBuffer | undefined = new GrowingBuffer(MAX_MESSAGE_BYTES);

  /** The lines that `chunk` completes. A line past MAX_MESSAGE_BYTES is an error, and nothing follows it. */
  push(chunk: Buffer): (string | UserError)[] {
    const lines: (string | UserError)[] = [];
    for (let start = 0; this.line && start < chunk.length;) {
      const newline = chunk.indexOf(NEWLINE, start);
      const end = newline < 0 ? chunk.length : newline;
      if (this.line.length + end - start > MAX_MESSAGE_BYTES) {
        this.line = undefined;
        lines.push(new UserError(`a message is too large: the limit is ${MAX_MESSAGE_BYTES / 1024 ** 2} MB`));
        break;
      }
      this.line.append(chunk.subarray(start, end));
      start = end + 1;
      if (newline < 0) break;
      lines.push(this.line.bytes.toString());
      this.line = new GrowingBuffer(MAX_MESSAGE_BYTES);
    }
    return lines;
  }
}

import { MAX_ESCAPE_STRING } from '../constants';

const ESC = 0x1b;
/** ESC with intermediates, CSI, OSC, and the strings that only ST ends. CAN and SUB cancel any of them. */
const OPEN_SEQUENCE = /^\x1b(?:[ -/]*|\[[ -?]*|\][^\x07\x18\x1a]*|[PX^_][^\x18\x1a]*)$/;
const OPEN_CHARACTER = /(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf4][\x80-\xbf]{0,2})$/;
/** Enough of a sequence's start to tell what will end it. */
const HEAD = 3;

/** The unfinished escape sequence or UTF-8 character that a stream ends in. Strings here are latin1. */
export class UnfinishedSequence {
  private head = '';
  /** The whole unfinished sequence. Undefined once it has grown past MAX_ESCAPE_STRING. */
  private whole: string | undefined = '';

  /** The bytes that put an interrupted terminal back where the stream is. Empty if nothing is unfinished. */
  get bytes(): string {
    // A sequence too long to keep is replaced by a string that terminals ignore, so its rest is ignored too.
    return this.whole ?? (this.head[1] === ']' ? '\x1b]9999;' : '\x1b^');
  }

  push(chunk: Buffer): void {
    // ESC always starts afresh, so nothing before the last one matters.
    const escape = chunk.lastIndexOf(ESC);
    if (escape >= 0) this.head = this.whole = '';
    const text = chunk.toString(
      'latin1',
      escape >= 0 ? escape : this.head ? 0 : Math.max(0, chunk.length - HEAD),
    );
    const seen = this.head + text;
    if (OPEN_SEQUENCE.test(seen)) {
      this.head = seen.slice(0, HEAD);
      const fits = this.whole !== undefined && this.whole.length + text.length <= MAX_ESCAPE_STRING;
      this.whole = fits ? this.whole + text : undefined;
    } else {
      this.head = this.whole = OPEN_CHARACTER.exec(seen.slice(-HEAD))?.[0] ?? '';
    }
  }
}

/**
 * Cuts a terminal's input into tokens. Bytes are held as latin1 strings, one character a byte,
 * and the tokens joined are always exactly the input.
 */

import { MAX_ESCAPE_STRING } from '../constants';
import { type Dialect } from './keys';

export const PASTE_START = '\x1b[200~';
export const PASTE_END = '\x1b[201~';

export interface Token {
  /** `reply` is a terminal's answer to a query. A `paste-end` with no bytes ends an abandoned paste. */
  readonly kind: 'text' | 'key' | 'mouse' | 'focus' | 'reply' | 'paste-start' | 'paste' | 'paste-end';
  readonly bytes: string;
}

/** Why input is held back: it may be a whole key already, it must be a sequence, or a paste is open. */
export type Waiting = 'ambiguous' | 'sequence' | 'paste';

const TEXT = /^[^\x00-\x1f\x7f]+/;
const UNFINISHED_UTF8 = /(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf4][\x80-\xbf]{0,2})$/;
/** In order: an X10 mouse report, a Linux console function key, an rxvt shifted key, CSI, SS3. */
const SEQUENCE =
  /^\x1b(?:\[M[^\x1b]{3}|\[\[[A-E]|\[\d{1,2}\$|\[(?![M[])[0-?]{0,128}[ -/]{0,2}[@-~]|O[\d;]{0,8}[@-~])/;
const SEQUENCE_START = /^\x1b(?:\[M[^\x1b]{0,2}|\[\[|\[[0-?]{0,128}[ -/]{0,2}|O[\d;]{0,8}|[\]P_])?$/;
/** OSC, DCS and APC, told from Alt with `]`, `P` or `_` by how real replies begin. */
const STRING_START = /^\x1b(?:\][\dLl]|P[\d>!=$+]|_G)/;
/** A start that can only be a reply, and not Alt with a key followed by typing, however it goes on. */
const SURE_REPLY = /^\x1b(?:\]\d+;|P[01]?[$+][rq]|\[\?\d)/;
/** A control character, or the 8-bit ST after ASCII, where it continues no UTF-8 character. */
const STRING_END = /[\x00-\x1f]|(?<![\x80-\xff])\x9c/;
const STRING_END_AFTER_FIRST = new RegExp(`(?!^)(?:${STRING_END.source})`);
const REPLY = /^\x1b\[(?:[?>=].*|.*(?:\$y|[tn])|(?:[2-9]|\d\d+);\d+R|1;(?:1|1[7-9]|[2-9]\d|\d{3,})R)$/;

function kindOf(sequence: string): Token['kind'] {
  if (sequence === PASTE_START) return 'paste-start';
  if (sequence === PASTE_END) return 'paste-end';
  if (sequence === '\x1b[I' || sequence === '\x1b[O') return 'focus';
  if (/^\x1b\[(?:M|<\d+;\d+;\d+[Mm]$)/.test(sequence)) return 'mouse';
  // A cursor report for row 1, columns 2 to 16, looks like F3 with modifiers, and is taken for that key.
  return REPLY.test(sequence) ? 'reply' : 'key';
}

export class Decoder {
  private buffer = '';
  private pasting = false;
  /** While the buffer is a string that has not ended, its last byte. Only new bytes are then searched for the end. */
  private openStringTail: string | undefined;

  constructor(private readonly dialect: Dialect = 'xterm') {}

  push(bytes: string): void {
    this.buffer += bytes;
    if (this.openStringTail === undefined) return;
    const recent = this.openStringTail + bytes;
    const staysOpen = this.buffer.length < MAX_ESCAPE_STRING && recent.search(STRING_END_AFTER_FIRST) < 0;
    this.openStringTail = staysOpen ? recent.slice(-1) : undefined;
  }

  /** The next whole token, if there is one. */
  next(): Token | undefined {
    if (this.openStringTail !== undefined || this.buffer === '') return undefined;
    if (this.pasting) return this.nextInPaste();
    if (this.buffer[0] === '\x1b') return this.nextEscape();
    // One typed letter, which is most input.
    if (this.buffer.length === 1 && this.buffer >= ' ' && this.buffer <= '~') return this.take('text', 1);
    const text = TEXT.exec(this.buffer)?.[0];
    if (text === undefined) return this.take('key', 1);
    const unfinished = text.length === this.buffer.length ? UNFINISHED_UTF8.exec(text.slice(-3)) : null;
    const length = text.length - (unfinished?.[0].length ?? 0);
    return length > 0 ? this.take('text', length) : undefined;
  }

  /** Why input is held back, if it is. Valid once `next` has returned undefined. */
  get waiting(): Waiting | undefined {
    if (this.pasting) return 'paste';
    if (this.openStringTail !== undefined) return 'sequence';
    if (this.buffer === '') return undefined;
    return this.buffer.length > 2 && this.buffer[0] === '\x1b' ? 'sequence' : 'ambiguous';
  }

  /** Stops waiting, and returns what was held as it is. */
  expire(): Token[] {
    const held = SURE_REPLY.test(this.buffer) ? 'reply' : this.buffer[0] === '\x1b' ? 'key' : 'text';
    const kind = this.pasting ? 'paste' : held;
    const tokens = this.buffer === '' ? [] : [this.take(kind, this.buffer.length)];
    if (this.pasting) tokens.push(this.take('paste-end', 0));
    return tokens;
  }

  /** Hands over the input not yet decoded, for whoever reads the terminal next. */
  drain(): string {
    return this.take('paste-end', this.buffer.length).bytes;
  }

  private nextInPaste(): Token | undefined {
    const end = this.buffer.indexOf(PASTE_END);
    if (end === 0) return this.take('paste-end', PASTE_END.length);
    if (end > 0) return this.take('paste', end);
    const escape = this.buffer.lastIndexOf('\x1b');
    const length =
      escape >= 0 && PASTE_END.startsWith(this.buffer.slice(escape)) ? escape : this.buffer.length;
    return length > 0 ? this.take('paste', length) : undefined;
  }

  private nextEscape(): Token | undefined {
    const sequence = SEQUENCE.exec(this.buffer)?.[0];
    if (sequence !== undefined) return this.take(kindOf(sequence), sequence.length);
    if (STRING_START.test(this.buffer)) return this.nextString();
    if (SEQUENCE_START.test(this.buffer)) return undefined;
    // A report that was broken off by the next sequence.
    const broken = /^\x1b\[\?\d[0-?]*[ -/]?(?=\x1b)/.exec(this.buffer)?.[0];
    if (broken !== undefined) return this.take('reply', broken.length);
    if (this.dialect === 'rxvt' && this.buffer[1] === '\x1b') return this.nextWithAltPrefix();
    const withAlt = /^\x1b[^\x1b\x80-\xff]/.test(this.buffer);
    return this.take('key', withAlt ? 2 : 1);
  }

  /** rxvt sends Alt and an arrow or a function key as ESC and then the key. */
  private nextWithAltPrefix(): Token | undefined {
    const rest = this.buffer.slice(1);
    const sequence = SEQUENCE.exec(rest)?.[0];
    if (sequence !== undefined && kindOf(sequence) === 'key') return this.take('key', 1 + sequence.length);
    return sequence === undefined && /^\x1b(?:\[\d{0,2}|O)?$/.test(rest) ? undefined : this.take('key', 1);
  }

  /** A string that is broken off or too long was Alt with a key after all, unless it is surely a reply. */
  private nextString(): Token | undefined {
    const isSure = SURE_REPLY.test(this.buffer);
    const end = 2 + this.buffer.slice(2, MAX_ESCAPE_STRING).search(STRING_END);
    if (end === 1 && this.buffer.length >= MAX_ESCAPE_STRING) return this.take('key', 2);
    if (end === 1) {
      this.openStringTail = this.buffer.slice(-1);
      return undefined;
    }
    const [terminator, next] = this.buffer.slice(end, end + 2);
    if (terminator === '\x07' || terminator === '\x9c') return this.take('reply', end + 1);
    if (terminator === '\x1b' && next === '\\') return this.take('reply', end + 2);
    if (terminator === '\x1b' && next === undefined) return undefined;
    if (!isSure) return this.take('key', 2);
    // urxvt 9.30 sends only the ESC of an ST. An ESC before `[`, `]` or `P` begins the next reply.
    const isHalfTerminator = terminator === '\x1b' && !/[[\]P]/.test(next!);
    return this.take('reply', isHalfTerminator ? end + 1 : end);
  }

  private take(kind: Token['kind'], length: number): Token {
    const bytes = this.buffer.slice(0, length);
    this.buffer = this.buffer.slice(length);
    this.openStringTail = undefined;
    this.pasting = kind === 'paste-start' || kind === 'paste';
    return { kind, bytes };
  }
}

/** Cuts up input that nothing more will follow. */
export function tokensOf(bytes: string): Token[] {
  const decoder = new Decoder();
  const tokens: Token[] = [];
  decoder.push(bytes);
  for (let token = decoder.next(); token; token = decoder.next()) tokens.push(token);
  return [...tokens, ...decoder.expire()];
}

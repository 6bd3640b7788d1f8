/**
 * Arguments, variables and paths are bytes, which Node takes for UTF-8. Here each byte that is not becomes a lone
 * surrogate, U+DC80 to U+DCFF, which no real text holds and JSON keeps.
 */

import { isUtf8 } from 'node:buffer';

const RAW_BYTE_BASE = 0xdc00;
const RAW_BYTE = /([\udc80-\udcff])/u;
const LONGEST_CHARACTER = 4;

export function textFromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = '';
  for (let at = 0; at < bytes.length;) {
    let length = 1;
    while (length <= LONGEST_CHARACTER && !isUtf8(bytes.subarray(at, at + length))) length++;
    const isCharacter = length <= LONGEST_CHARACTER;
    text += isCharacter
      ? bytes.toString('utf8', at, at + length)
      : String.fromCharCode(RAW_BYTE_BASE + bytes[at]!);
    at += isCharacter ? length : 1;
  }
  return text;
}

export function bytesFromText(text: string): Buffer {
  // A raw byte's surrogate counts as three bytes, so there is room.
  const bytes = Buffer.alloc(Buffer.byteLength(text));
  let length = 0;
  // The split leaves the raw bytes at the odd places.
  for (const [index, part] of text.split(RAW_BYTE).entries()) {
    if (index % 2) bytes[length++] = part.charCodeAt(0) - RAW_BYTE_BASE;
    else length += bytes.write(part, length);
  }
  return bytes.subarray(0, length);
}

/** With U+FFFD for each byte that is not UTF-8, since other programs' JSON parsers may refuse a lone surrogate. */
export const asUnicode = (text: string): string => bytesFromText(text).toString();

import { MAX_ESCAPE_STRING } from '../../constants';
import { type Core, type StringBuilder } from './core';

/**
 * xterm.js loops once per count and buffers 10 MB a string, so one short sequence could stall it. It has no option
 * for either, and a public handler gets only a copy of the count.
 */
export function boundWork(core: Core): void {
  const size = core._bufferService;
  const bound = (finals: string, most: () => number): void => {
    for (const final of finals) {
      core.registerCsiHandler({ final }, ({ params }) => {
        params[0] = Math.min(params[0]!, most());
        return false;
      });
    }
  };
  bound('IZ', () => size.cols); // CHT, CBT
  bound('b', () => size.rows * size.cols); // REP
  const { _oscParser, _dcsParser } = core._inputHandler._parser;
  for (const handler of [_oscParser, _dcsParser].flatMap(({ _handlers }) =>
    Object.values(_handlers).flat(),
  )) {
    handler.constructor._payloadLimit = MAX_ESCAPE_STRING;
    handler._data._limit = MAX_ESCAPE_STRING;
    // The builder is handed pieces made a character at a time, which V8 keeps at 32 bytes a character.
    const builder = Object.getPrototypeOf(handler._data._builder) as StringBuilder;
    builder.append = function (this: StringBuilder, chunk) {
      this._chunks.push(Buffer.from(chunk).toString());
      this._length += chunk.length;
    };
  }
}

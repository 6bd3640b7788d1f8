/** The strings that carry images. They are handed on as bytes, piece by piece, and never become text. */

import { type Core, type StreamHandler } from './core';

export interface Stream {
  /** `bytes` is reused once this returns. */
  put(bytes: Uint8Array): void;
  /** `isWhole` is false if the string was cancelled. */
  end(isWhole: boolean): void;
}

/** Each is called as its string begins. */
export interface ImageStreams {
  /** `DCS P1;P2;P3 q` */
  sixel(parameters: readonly number[]): Stream;
  /** `APC G` */
  kitty(): Stream;
  /** `OSC 1337` */
  iterm(): Stream;
}

const ITERM = 1337;
const PIECE = new Uint8Array(4096);

export function streamImages(core: Core, streams: ImageStreams): void {
  const parser = core._inputHandler._parser;
  let stream: Stream | undefined;
  const put: StreamHandler['put'] = (codes, start, end) => {
    for (let at = start; at < end; at += PIECE.length) {
      const part = codes.subarray(at, Math.min(end, at + PIECE.length));
      PIECE.set(part);
      stream?.put(PIECE.subarray(0, part.length));
    }
  };
  const end = (isWhole: boolean): boolean => {
    const ending = stream;
    stream = undefined;
    ending?.end(isWhole);
    return true;
  };
  parser.registerDcsHandler(
    { final: 'q' },
    {
      hook: ({ params, length }) => (stream = streams.sixel([...params.subarray(0, length)])),
      put,
      unhook: end,
    },
  );
  parser.registerApcHandler({ final: 'G' }, { start: () => (stream = streams.kitty()), put, end });
  parser.registerOscHandler(ITERM, { start: () => (stream = streams.iterm()), put, end });
}

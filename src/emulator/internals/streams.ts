/**
 * The strings that carry images. They are handed on as bytes, piece by piece. The public interface would collect
 * each as text, up to a limit, before it showed any.
 */

import { type Core, type Parameters, type StreamHandler } from './core';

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

export class ImageReceiver {
  private stream: Stream | undefined;

  constructor(private readonly core: Core) {}

  /** Until this is called, images are dropped. */
  start(streams: ImageStreams): void {
    const parser = this.core._inputHandler._parser;
    const { put, end } = this;
    const hook = ({ params, length }: Parameters): void => {
      this.stream = streams.sixel([...params.subarray(0, length)]);
    };
    parser.registerDcsHandler({ final: 'q' }, { hook, put, unhook: end });
    parser.registerApcHandler({ final: 'G' }, { start: () => (this.stream = streams.kitty()), put, end });
    parser.registerOscHandler(ITERM, { start: () => (this.stream = streams.iterm()), put, end });
  }

  private readonly put: StreamHandler['put'] = (codes, start, end) => {
    for (let at = start; at < end; at += PIECE.length) {
      const part = codes.subarray(at, Math.min(end, at + PIECE.length));
      PIECE.set(part);
      this.stream?.put(PIECE.subarray(0, part.length));
    }
  };

  private readonly end = (isWhole: boolean): boolean => {
    const { stream } = this;
    this.stream = undefined;
    stream?.end(isWhole);
    return true;
  };
}

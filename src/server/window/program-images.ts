import { MAX_IMAGE } from '../../constants';
import { type Emulator } from '../../emulator/emulator';
import { type ImageStreams, type Stream } from '../../emulator/internals/streams';
import type { Graphics, GraphicsEvents } from '../../images/graphics';
import { type Frame } from '../../screen/frame';
import { logFailure } from '../../system/log';
import { loadImages } from './load-images';

const SKIPPED: Stream = { put: () => undefined, end: () => undefined };
/** The largest image in base64, and what is said about it. */
const MAX_STRING_BYTES = Math.ceil((MAX_IMAGE.bytes * 4) / 3) + 8192;
/** Shells send OSC 1337 too, for their directory and variables. */
const ITERM_IMAGE = /^(File|MultipartFile)/;

/** Holds each of kitty's chunks in turn. */
const SHORT_STRING = Buffer.allocUnsafeSlow(8192);

/** Gathers a string for `take`, which must not keep it. One that grows too long is dropped at once. */
function gathering(take: (payload: Buffer) => void): Stream {
  let bytes: Buffer | undefined = SHORT_STRING;
  let length = 0;
  return {
    put(piece) {
      const end = length + piece.length;
      if (end > MAX_STRING_BYTES) bytes = undefined;
      if (bytes && end > bytes.length) bytes = Buffer.concat([bytes], Math.min(2 * end, MAX_STRING_BYTES));
      bytes?.set(piece, length);
      length = end;
    },
    end(isWhole) {
      if (isWhole && bytes) take(bytes.subarray(0, length));
    },
  };
}

/** After its first failure, a stream skips the rest of its image. The output around it is unharmed. */
function guarded(begin: () => Stream): Stream {
  let stream = SKIPPED;
  const guard = (act: () => void): void => {
    try {
      act();
    } catch (error) {
      stream = SKIPPED;
      logFailure('show an image', error);
    }
  };
  guard(() => (stream = begin()));
  return {
    put: (bytes) => guard(() => stream.put(bytes)),
    end: (isWhole) => guard(() => stream.end(isWhole)),
  };
}

/** Takes a program's images, and loads the code for them when the first one comes. */
export class ProgramImages implements ImageStreams {
  private graphics: Graphics | undefined;
  private wipes = 0;
  private serial = 0;

  /** While `isOn` is false, images are dropped. */
  constructor(
    private readonly emulator: Emulator,
    public isOn: boolean,
    private readonly events: GraphicsEvents,
  ) {
    emulator.surface.receiver.start(this);
  }

  sixel(parameters: readonly number[]): Stream {
    return this.whileOn(() => this.loaded().beginSixel(parameters));
  }

  kitty(): Stream {
    return this.whileOn(() => gathering((payload) => this.loaded().readKitty(payload)));
  }

  iterm(): Stream {
    return this.whileOn(() =>
      gathering((payload) => {
        if (ITERM_IMAGE.test(payload.toString('latin1', 0, 16))) this.loaded().readIterm(payload);
      }),
    );
  }

  /** Call it after each read of the program's output. It says whether that placed an image. */
  afterRead(): boolean {
    const { serial } = this;
    this.serial = this.graphics?.gallery.serial ?? 0;
    this.noticeWipes();
    this.graphics?.gallery.renewAllowance();
    return this.serial !== serial;
  }

  illustrate(frame: Frame): Frame {
    return this.graphics?.illustrate(frame) ?? frame;
  }

  private whileOn(begin: () => Stream): Stream {
    return this.isOn ? guarded(begin) : SKIPPED;
  }

  private noticeWipes(): void {
    const { wipes } = this.emulator.lines;
    if (wipes !== this.wipes) this.graphics?.forgetHistory();
    this.wipes = wipes;
  }

  private loaded(): Graphics {
    // An erase earlier in this read must not be taken for one that followed the image.
    this.noticeWipes();
    return (this.graphics ??= new (loadImages().Graphics)(this.emulator.surface, this.events));
  }
}

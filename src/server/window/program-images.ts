import { type Emulator } from '../../emulator/emulator';
import { type ImageStreams, type Stream } from '../../emulator/internals/streams';
import type { Graphics, GraphicsEvents } from '../../images/graphics';
import { afterHead, SKIPPED } from '../../images/in/streams';
import { type Frame } from '../../screen/frame';
import { logFailure } from '../../system/log';
import { loadImages } from './load-images';

/** Shells send OSC 1337 too, for their directory and variables. */
const ITERM_IMAGE = /^(File|MultipartFile)/;
const MAX_ITERM_COMMAND = 16;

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
    return this.whileOn(() => this.loaded().kitty.begin());
  }

  iterm(): Stream {
    return this.whileOn(() =>
      afterHead('=', MAX_ITERM_COMMAND, (command) =>
        ITERM_IMAGE.test(command) ? this.loaded().beginIterm(command) : SKIPPED,
      ),
    );
  }

  /** Whether an image is still being read from a file. Output must wait until `goOn` has finished that. */
  get isBusy(): boolean {
    return this.graphics?.kitty.isBusy ?? false;
  }

  goOn(): void {
    this.graphics?.kitty.goOn();
  }

  /** Call it after each read of the program's output. It says whether that placed an image. */
  afterRead(): boolean {
    const { serial } = this;
    this.serial = this.graphics?.gallery.serial ?? 0;
    this.noticeWipes();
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

import { fstatSync, openSync, readSync } from 'node:fs';
import { isInspectable } from './proc';
import { type Runtime } from './runtime';

/** A file that this process's children write to. Both sides reach it by descriptor, whatever befalls its name. */
export class SharedFile {
  /** For the children. */
  readonly path: string;
  private readonly fd: number;

  constructor(
    private readonly runtime: Runtime,
    private readonly name: string,
  ) {
    this.fd = runtime.within((folder) => {
      folder.remove(name);
      return openSync(folder.file(name), 'wx+', 0o600);
    });
    this.path = isInspectable() ? `/proc/${process.pid}/fd/${this.fd}` : `${runtime.path}/${name}`;
  }

  get size(): number {
    return fstatSync(this.fd).size;
  }

  read(): Buffer {
    const bytes = Buffer.alloc(this.size);
    return bytes.subarray(0, readSync(this.fd, bytes, 0, bytes.length, 0));
  }

  remove(): void {
    this.runtime.tidy((folder) => folder.remove(this.name));
  }
}

import * as v from 'valibot';
import { loadConfig } from '../config/file';
import { MAX_MESSAGE_BYTES } from '../constants';
import { type Keystroke } from '../input/keys';
import { binding, type Binding } from '../protocol/messages';
import { NO_OPTIONS } from '../protocol/no-options';
import { attempt } from '../system/attempt';
import { textFromBytes } from '../system/bytes';
import { isName } from '../system/runtime';
import { type SharedFile } from '../system/shared-file';

function parseBinding(line: string): Binding[] {
  const parsed = attempt('read a key binding', () => v.parse(binding, JSON.parse(line)));
  return parsed && isName(parsed.name) ? [parsed] : [];
}

/** Which key shows which window: the wrapper's own, and those that its shell's `init` lines add to a file. */
export class Hotkeys {
  private registered: Binding[] = [];
  private size = 0;

  constructor(
    private readonly file: SharedFile,
    private readonly own: Binding,
  ) {}

  /** The binding of each key. Read afresh, so that changed settings count from the next key on. */
  current(): Map<string, Binding> {
    this.readFile();
    const { toggle } = loadConfig(process.env).settings.keys;
    const bindings = [this.own, ...this.registered];
    return new Map(
      bindings.flatMap((each) => (each.key ? [each.key] : toggle).map((key) => [key, each] as const)),
    );
  }

  bindingFor({ names }: Keystroke): Binding | undefined {
    const bindings = this.current();
    return names.map((name) => bindings.get(name)).find((each) => each !== undefined);
  }

  bindingOf(name: string): Binding {
    return (
      [...this.current().values(), this.own].find((each) => each.name === name) ?? {
        name,
        options: NO_OPTIONS,
      }
    );
  }

  /** Rereads the key file if its size has changed, which is enough because it is only appended to. */
  private readFile(): void {
    const { size } = this.file;
    if (size === this.size || size > MAX_MESSAGE_BYTES) return;
    this.size = size;
    this.registered = textFromBytes(this.file.read()).split('\n').filter(Boolean).flatMap(parseBinding);
  }
}

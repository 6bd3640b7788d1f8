import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import * as v from 'valibot';
import { loadConfig } from '../config/file';
import { MAX_MESSAGE_BYTES } from '../constants';
import { binding, type Binding, NO_OPTIONS } from '../protocol/messages';
import { attempt } from '../system/proc';
import { parseName } from '../system/runtime';

function parseBinding(line: string): Binding[] {
  const parsed = attempt(() => v.parse(binding, JSON.parse(line)));
  return parsed && attempt(() => parseName(parsed.name)) ? [parsed] : [];
}

/** Which key shows which window: the wrapper's own, and those that its shell's `init` lines add to a file. */
export class Hotkeys {
  private registered: Binding[] = [];
  private size = 0;

  constructor(
    readonly file: string,
    private readonly own: Binding,
  ) {
    writeFileSync(file, '', { mode: 0o600 });
  }

  /** By key. Read afresh, so that changed settings count from the next key on. */
  current(): Map<string, Binding> {
    this.readFile();
    const { toggle } = loadConfig(process.env).settings.keys;
    const bindings = [this.own, ...this.registered];
    return new Map(
      bindings.flatMap((each) => (each.key ? [each.key] : toggle).map((key) => [key, each] as const)),
    );
  }

  bindingOf(name: string): Binding {
    return (
      [...this.current().values(), this.own].find((each) => each.name === name) ?? {
        name,
        options: NO_OPTIONS,
      }
    );
  }

  remove(): void {
    rmSync(this.file, { force: true });
  }

  /** It is only appended to. If it is deleted, the keys stay as they were. */
  private readFile(): void {
    const size = attempt(() => statSync(this.file, { throwIfNoEntry: false }))?.size ?? this.size;
    if (size === this.size || size > MAX_MESSAGE_BYTES) return;
    this.size = size;
    this.registered = attempt(() => readFileSync(this.file, 'utf8').split('\n').flatMap(parseBinding)) ?? [];
  }
}

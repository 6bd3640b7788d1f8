/** `ftoggle setup`: makes each change that it can, and prints what it did. */

import { existsSync, lstatSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Command } from 'commander';
import { describe, printable } from '../../errors';
import { attempt, ifPresent } from '../../system/attempt';
import { complain, print } from '../../system/print';
import { type Target } from '../shell-code';
import { type Places } from './places';
import { addingLine, carryOut, marked, removingLine } from './startup-file';
import { type Choices, writeCode, writtenCode } from './written-code';

/** An earlier `init` line for the default window: an `eval`, or tmux's pasted binding. */
const INIT_LINE =
  /^(?![ \t]*#)(?!.*--name[ =](?!default\b)).*(?:ftoggle init (?:bash|zsh|fish)|FTOGGLE_TMUX_CLIENT)/;

export class Setup {
  changes = 0;
  failures = 0;

  constructor(
    private readonly places: Places,
    private readonly isDryRun: boolean,
  ) {}

  async install(target: Target, choices: Choices, program: Command): Promise<void> {
    const { places } = this;
    const code = writtenCode(target, choices, places, program);
    const [file, line] = [places.codeFile(target), places.line(target)];
    const isWritten = this.guard(file, '', () => {
      const isCurrent = ifPresent(() => readFileSync(places.fileInLine(target), 'utf8')) === code;
      // Write even code that is current, so that the file's new time stops it from looking stale.
      if (!this.isDryRun) writeCode(target, code, places);
      if (!isCurrent) this.report('wrote', 'would write', file);
    });
    if (!isWritten) return;
    for (const path of await places.startupFiles(target)) {
      this.guard(path, `; put this line at its top yourself:\n${marked(line)}`, () => {
        const edit = addingLine(path, line);
        if (edit.after === edit.before) return;
        if (!this.isDryRun) carryOut(edit);
        if (edit.before === undefined) this.report('made', 'would make', path);
        else this.report('put one line in', 'would put one line in', path);
      });
    }
    for (const path of await places.possibleFiles(target)) this.noteInitLine(path);
  }

  async undo(target: Target): Promise<void> {
    const { places } = this;
    for (const path of await places.possibleFiles(target)) {
      this.guard(path, "; remove its line that is marked 'ftoggle setup' yourself", () => {
        const edit = removingLine(path);
        if (edit.after === edit.before) return;
        if (!this.isDryRun) carryOut(edit);
        if (edit.after === undefined) this.report('removed', 'would remove', path);
        else this.report('took the line out of', 'would take the line out of', path);
      });
    }
    for (const path of new Set([places.fileInLine(target), places.codeFile(target)])) {
      if (ifPresent(() => lstatSync(path))) this.guard(path, '', () => this.removeCode(path));
    }
  }

  private removeCode(path: string): void {
    if (!this.isDryRun) {
      rmSync(path);
      attempt('remove the data folder', () => rmdirSync(dirname(path)), ['ENOTEMPTY']);
    }
    this.report('removed', 'would remove', path);
  }

  private noteInitLine(path: string): void {
    const text = existsSync(path) ? attempt('read a start-up file', () => readFileSync(path, 'latin1')) : '';
    const index = (text ?? '').split('\n').findIndex((line) => INIT_LINE.test(line));
    if (index >= 0)
      print(`${printable(this.places.short(path))}:${index + 1}: this older line for ftoggle can go\n`);
  }

  /** Runs `change`, and says whether it worked. A failure is reported and does not stop the other files. */
  private guard(path: string, advice: string, change: () => void): boolean {
    try {
      change();
      return true;
    } catch (error) {
      const [remark = '', line] = advice.split('\n');
      complain(`cannot change ${this.places.short(path)}: ${describe(error)}${remark}`);
      if (line) print(`${line}\n`);
      this.failures++;
      return false;
    }
  }

  private report(done: string, planned: string, path: string): void {
    this.changes++;
    print(`${this.isDryRun ? planned : done} ${printable(this.places.short(path))}\n`);
  }
}

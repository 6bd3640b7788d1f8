/** `ftoggle setup`: makes each change that it can, and prints what it did. */

import { existsSync, lstatSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Command } from 'commander';
import { describe, errorCode, printable } from '../../errors';
import { attempt, ifPresent } from '../../system/attempt';
import { foreignPartOf } from '../../system/owner';
import { complain, print } from '../../system/print';
import { type Shell, type Target } from '../shell-names';
import { addLine, ANY_CODE, type Form, marked, removeLine, standingOf } from './marked-line';
import { type Places } from './places';
import { findInitLine, findUnguardedTmux } from './remarks';
import { changeFile, peek, readStartupFile } from './startup-file';
import { ENTRIES } from './targets';
import { tryShell } from './trial';
import { type UserShells } from './user-shells';
import { type Choices, writeCode, writtenCode } from './written-code';

/** In an older one, a `PROMPT_COMMAND=` further down the file replaces the hook that the earlier line sets. */
const BASH_WITH_PROMPT_ARRAY = [5, 1] as const;

export class Setup {
  changes = 0;
  failures = 0;

  constructor(
    private readonly places: Places,
    private readonly shells: UserShells,
    private readonly isDryRun: boolean,
  ) {}

  async install(target: Target, choices: Choices, program: Command): Promise<void> {
    const { failures } = this;
    if (target !== 'tmux' && !(await this.isNewEnough(target))) return;
    if (!this.putCode(target, choices, program)) return;
    for (const path of await this.places.startupFiles(target)) this.putLine(target, path);
    for (const path of await this.places.possibleFiles(target)) this.remarkOn(target, path);
    if (target !== 'tmux' && choices.wrap && !this.isDryRun && this.failures === failures)
      await this.tryOut(target);
  }

  /** Only code that exists is renewed, because a shell that was opened before `--undo` still asks for it. */
  async renew(target: Target, choices: Choices, program: Command): Promise<void> {
    if (!existsSync(this.places.code(target).path)) return;
    writeCode(writtenCode(target, choices, this.places, program));
    if (target === 'bash') await this.renewLineForOldBash();
  }

  async undo(target: Target): Promise<void> {
    const { places } = this;
    for (const path of await places.possibleFiles(target)) this.takeLine(target, path);
    const written = [places.code(target), places.supervisor(target)];
    for (const path of new Set(written.flatMap((file) => [file.inHome, file.path]))) {
      if (ifPresent(() => lstatSync(path))) this.guard(path, '', () => this.removeCode(path));
    }
  }

  /** The user did not ask for this, so a start-up file is changed only where its line would no longer do. */
  private async renewLineForOldBash(): Promise<void> {
    const files = await this.places.filesWithEarlierLine('bash');
    if (files.length === 0 || !(await this.shells.versionIfOlder('bash', BASH_WITH_PROMPT_ARRAY))) return;
    for (const path of files) this.putLine('bash', path);
  }

  private formOf(target: Target, path: string): Form {
    const file = this.places.short(path);
    const { line, earlierLine, nothing } = ENTRIES[target];
    const command = line(this.places.code(target).fromHome, file);
    const spellings = [line(ANY_CODE, file), ...(earlierLine ? [earlierLine(ANY_CODE)] : [])];
    return { target, command, spellings, nothing };
  }

  private async isNewEnough(shell: Shell): Promise<boolean> {
    const oldest = ENTRIES[shell].oldestVersion;
    const older = oldest && (await this.shells.versionIfOlder(shell, oldest));
    if (older) this.fail(`${shell} ${oldest.join('.')} or later is needed, and this is ${older}`);
    return !older;
  }

  private putCode(target: Target, choices: Choices, program: Command): boolean {
    const files = writtenCode(target, choices, this.places, program);
    const { path } = this.places.code(target);
    return this.guard(path, '', () => {
      const isCurrent = files.every(
        ({ file, text }) => ifPresent(() => readFileSync(file.inHome, 'utf8')) === text,
      );
      // Write even code that is current, so that the file's new time stops it from looking stale.
      if (!this.isDryRun) writeCode(files);
      if (!isCurrent) this.report('wrote', 'would write', path);
    });
  }

  private putLine(target: Target, path: string): void {
    const form = this.formOf(target, path);
    this.guard(path, `; put this line at its top yourself:\n${marked(form.command)}`, () => {
      const before = readStartupFile(path);
      const after = addLine(before, form);
      if (after === before) return;
      if (!this.isDryRun) changeFile(path, before, after);
      if (before === undefined) this.report('made', 'would make', path);
      else this.report('put one line in', 'would put one line in', path);
    });
  }

  private takeLine(target: Target, path: string): void {
    const form = this.formOf(target, path);
    this.guard(path, "; remove its line that is marked 'ftoggle setup' yourself", () => {
      const before = readStartupFile(path);
      if (before === undefined) return;
      const after = removeLine(before, form);
      if (standingOf(after ?? '', form) !== 'absent')
        this.remark(
          path,
          '',
          "its line that is marked 'ftoggle setup' was edited, so it stays, with no code to read",
        );
      if (after === before) return;
      if (!this.isDryRun) changeFile(path, before, after);
      if (after === undefined) this.report('removed', 'would remove', path);
      else this.report('took the line out of', 'would take the line out of', path);
    });
  }

  private removeCode(path: string): void {
    if (!this.isDryRun) {
      rmSync(path);
      attempt('remove the data folder', () => rmdirSync(dirname(path)), ['ENOTEMPTY']);
    }
    this.report('removed', 'would remove', path);
  }

  private remarkOn(target: Target, path: string): void {
    const text = peek(path);
    const initLine = findInitLine(text);
    if (initLine) this.remark(path, `:${initLine}`, 'this older line for ftoggle can go');
    const guard = ENTRIES[target].outsideWindow;
    const tmuxLine = guard && findUnguardedTmux(text);
    if (tmuxLine)
      this.remark(path, `:${tmuxLine}`, `this may start tmux in the window too; run it only if ${guard}`);
  }

  /** A line that the user has moved or changed is not tried, since their own code would run before it. */
  private async tryOut(shell: Shell): Promise<void> {
    for (const path of await this.places.startupFiles(shell)) {
      if (standingOf(peek(path), this.formOf(shell, path)) === 'first') continue;
      return this.remark(
        path,
        '',
        `the line is where you put it, so ${shell} was not tried; 'ftoggle doctor' checks a new terminal`,
      );
    }
    const installed = this.shells.find(shell);
    if (!installed) return print(`${shell} was not found here, so it was not tried\n`);
    const fault = await tryShell(shell, installed.program, installed.env);
    if (fault) this.fail(`the key will not work in ${fault}`);
  }

  /** Runs `change`, and says whether it worked. A failure is reported and does not stop the other files. */
  private guard(path: string, advice: string, change: () => void): boolean {
    try {
      change();
      return true;
    } catch (error) {
      const [remark = '', line] = advice.split('\n');
      const foreign = errorCode(error) === 'EACCES' ? foreignPartOf(path) : undefined;
      const cause = foreign ? `another user owns ${this.places.short(foreign)}` : describe(error);
      this.fail(`cannot change ${this.places.short(path)}: ${cause}${remark}`);
      if (line) print(`${line}\n`);
      return false;
    }
  }

  private fail(message: string): void {
    this.failures++;
    complain(message);
  }

  private remark(path: string, line: string, text: string): void {
    print(`${printable(this.places.short(path))}${line}: ${text}\n`);
  }

  private report(done: string, planned: string, path: string): void {
    this.changes++;
    print(`${this.isDryRun ? planned : done} ${printable(this.places.short(path))}\n`);
  }
}

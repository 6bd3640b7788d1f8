import { Variable } from '../protocol/addresses';
import { type Caller } from '../protocol/messages';
import { ifPresent, logged } from '../system/attempt';
import { changeDirectory } from '../system/directory';
import { directoryOf, type Environment, environmentOf, processIds, processInfo } from '../system/proc';
import { type Pty } from '../system/pty';
import { type SharedFile } from '../system/shared-file';
import { parsePromptVariables } from './prompt-variables';
import { askSavedInit, runsSavedInit } from './saved-init';

/** Either is missing where no file can be made in memory. */
export interface VariableFiles {
  /** Where a shell writes its variables at each prompt. */
  readonly prompt: SharedFile | undefined;
  /** Where saved `init` output answers with them. */
  readonly answer: SharedFile | undefined;
}

/**
 * The directory and the variables that a command typed now would get. /proc has a job's variables, but only a
 * shell's initial ones. So these are the latest of what a shell wrote at its prompt and what a job was given.
 */
export class ShellTracker {
  private variables: Environment;
  /** The shell in the foreground, or the one that runs the job there. */
  private shell: number;
  private directory = directoryOf(process.pid) ?? '/';
  private lastJob: number | undefined;
  /** Who wrote the variables that were last taken from the prompt's file, and which writing that was. */
  private lastPrompt: { shell: number; stamp: string } | undefined;
  private refreshing: Promise<void> = Promise.resolve();

  constructor(
    private readonly pty: Pty,
    first: Environment,
    private readonly files: VariableFiles,
  ) {
    this.variables = first;
    this.shell = pty.pid;
  }

  describe(): Caller {
    return { pid: process.pid, env: this.variables, cwd: this.findDirectory(), shell: this.shell };
  }

  /** Terminals open a new tab in the directory of a process on their own pty. Returns whether it changed. */
  followDirectory(): boolean {
    const directory = this.findDirectory();
    if (directory === this.directory) return false;
    this.directory = directory;
    ifPresent(() => changeDirectory(directory));
    return true;
  }

  /** Takes each new prompt's and job's variables, in case the key is later pressed in an unreadable job such as sudo. */
  noteActivity(): void {
    this.notePrompt();
    const job = this.pty.foreground;
    if (job === this.pty.pid || job === this.lastJob || job === this.lastPrompt?.shell) return;
    this.lastJob = job;
    this.variables = this.firstReadable([job]) ?? this.variables;
  }

  refreshVariables(): Promise<void> {
    this.refreshing = this.refreshing.then(() => this.lookUp()).catch(logged("learn the shell's variables"));
    return this.refreshing;
  }

  private findDirectory(): string {
    return directoryOf(this.pty.foreground) ?? directoryOf(this.pty.pid) ?? this.directory;
  }

  private notePrompt(): void {
    const file = this.files.prompt;
    const stamp = file?.stamp;
    if (!file || stamp === undefined || stamp === this.lastPrompt?.stamp) return;
    const written = parsePromptVariables(file.read(), environmentOf);
    if (!written) return;
    this.lastPrompt = { shell: written.shell, stamp };
    this.variables = written.variables;
  }

  private async lookUp(): Promise<void> {
    this.notePrompt();
    const group = this.pty.foreground;
    const writer = this.lastPrompt?.shell;
    if (writer !== undefined && processInfo(writer)?.group === group) {
      this.shell = writer;
      return;
    }
    const file = runsSavedInit(group) ? this.files.answer : undefined;
    this.shell = file ? group : this.pty.pid;
    const answer = file && (await askSavedInit(group, this.pty, file));
    this.variables = answer ?? this.variablesOfJob(group) ?? this.variables;
  }

  /** The whole group is tried, since a pipeline's first process may have ended. */
  private variablesOfJob(group: number): Environment | undefined {
    const members = processIds().filter((pid) => processInfo(pid)?.group === group && pid !== this.shell);
    const knowsNothingLater = this.lastJob === undefined && this.lastPrompt === undefined;
    return this.firstReadable(knowsNothingLater ? [...members, this.shell] : members);
  }

  /**
   * The first intact environment among `pids`. A subshell has only its shell's initial one, and a program that
   * sets its title overwrites its own in /proc.
   */
  private firstReadable(pids: readonly number[]): Environment | undefined {
    return pids
      .filter((pid) => !processInfo(pid)?.isFork)
      .map(environmentOf)
      .find((env) => env?.[Variable.Host] === `${process.pid}`);
  }
}

import { Variable } from '../protocol/addresses';
import { type Caller } from '../protocol/messages';
import { ifPresent, logged } from '../system/attempt';
import { pause } from '../system/pause';
import {
  directoryOf,
  type Environment,
  environmentOf,
  hasSignal,
  parseEnvironment,
  processIds,
  processInfo,
} from '../system/proc';
import { type Pty } from '../system/pty';
import { type SharedFile } from '../system/shared-file';
import { isReadByReadline } from '../system/termios';

/** A shell answers in a few milliseconds, unless it is waiting for a job of its own process group. */
const ANSWER = { patienceMs: 200, pollMs: 2 };
const PROMPT_WAIT = { tries: 4, ms: 20 };
/** The file holds this while an answer is wanted. The shell appends `env -0` and an empty line. */
const QUESTION = '?';
const END_OF_ANSWER = '\0\n';
/** The key that asks bash for its variables. No keyboard sends it; shell/ftoggle.bash binds it. */
const KEY_FOR_BASH = '\x1b[7744~';

/** The kind of shell, if it has read the `init` code. Its trap on SIGURG shows that, until an `exec`. */
function preparedShell(pid: number): 'bash' | 'other' | undefined {
  const name = /^(bash|zsh|fish)/.exec(processInfo(pid)?.name ?? '')?.[0];
  if (name === undefined || !hasSignal(pid, 'SigCgt', 'SIGURG')) return undefined;
  return name === 'bash' ? 'bash' : 'other';
}

/**
 * The directory and the variables that a command typed now would get. /proc has a job's variables, but only a
 * shell's initial ones, so the shell is asked: zsh and fish by a signal, and bash, which runs no trap at its
 * prompt, by a key.
 */
export class ShellTracker {
  /** The latest variables that are known. */
  private variables: Environment;
  /** The shell in the foreground, or the one that runs the job there. */
  private shell: number;
  private directory = directoryOf(process.pid) ?? '/';
  private lastJob: number | undefined;
  private refreshing: Promise<void> = Promise.resolve();

  constructor(
    private readonly pty: Pty,
    first: Environment,
    private readonly file: SharedFile | undefined,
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
    ifPresent(() => process.chdir(directory));
    return true;
  }

  /** Takes each new job's variables, in case the key is later pressed in an unreadable job such as sudo. */
  noteJob(): void {
    const job = this.pty.foreground;
    if (job === this.pty.pid || job === this.lastJob) return;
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

  private async lookUp(): Promise<void> {
    const group = this.pty.foreground;
    const kind = preparedShell(group);
    this.shell = kind ? group : this.pty.pid;
    const answer = kind && (await this.askShell(group, kind));
    // Try the whole group, since a pipeline's first process may have ended. The shell itself counts only
    // before any job has run, because /proc has only its initial variables.
    const members = (): number[] =>
      processIds().filter((pid) => processInfo(pid)?.group === group && pid !== this.shell);
    const beforeAnyJob = this.lastJob === undefined ? [this.shell] : [];
    this.variables = answer ?? this.firstReadable([...members(), ...beforeAnyJob]) ?? this.variables;
  }

  private async askShell(pid: number, kind: 'bash' | 'other'): Promise<Environment | undefined> {
    const { file, pty } = this;
    if (!file || (kind === 'bash' && !(await this.reachesPrompt(pid)))) return undefined;
    file.replaceContent(QUESTION);
    if (kind === 'bash') pty.write(KEY_FOR_BASH);
    else ifPresent(() => process.kill(pid, 'SIGURG'));
    try {
      for (const deadline = Date.now() + ANSWER.patienceMs; Date.now() < deadline;) {
        await pause(ANSWER.pollMs);
        const answer = file.read();
        if (answer.subarray(-END_OF_ANSWER.length).toString() === END_OF_ANSWER)
          return parseEnvironment(answer.subarray(QUESTION.length));
      }
      return undefined;
    } finally {
      file.replaceContent('');
    }
  }

  /** Waits for bash's prompt. A line just typed may yet start a job, which must not read KEY_FOR_BASH. */
  private async reachesPrompt(bash: number): Promise<boolean> {
    for (let tries = 0; tries < PROMPT_WAIT.tries && this.pty.foreground === bash; tries++) {
      const isWaiting = isReadByReadline(this.pty.settings) && processInfo(bash)?.state === 'S';
      if (isWaiting && this.pty.foreground === bash) return true;
      await pause(PROMPT_WAIT.ms);
    }
    return false;
  }

  /** The first intact environment among `pids`. A program that sets its title overwrites its own in /proc. */
  private firstReadable(pids: readonly number[]): Environment | undefined {
    return pids.map(environmentOf).find((env) => env?.[Variable.Host] === `${process.pid}`);
  }
}

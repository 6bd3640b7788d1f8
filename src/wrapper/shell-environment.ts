import { Variable } from '../protocol/addresses';
import { ifPresent, logged } from '../system/attempt';
import { pause } from '../system/pause';
import {
  catchesSignal,
  type Environment,
  environmentOf,
  foregroundOf,
  parseEnvironment,
  processIds,
  processInfo,
} from '../system/proc';
import { type Pty } from '../system/pty';
import { type SharedFile } from '../system/shared-file';
import { isReadByReadline } from '../system/stty';

/** A shell answers in a few milliseconds, unless it is waiting for a job of its own process group. */
const ANSWER = { patienceMs: 200, pollMs: 2 };
const PROMPT_WAIT = { tries: 4, ms: 20 };
/** The file holds this while an answer is wanted. The shell appends `env -0` and an empty line. */
const QUESTION = '?';
const END_OF_ANSWER = '\0\n';
/** No keyboard sends it. shell/ftoggle.bash binds it. */
const KEY_FOR_BASH = '\x1b[7744~';

/** A shell that has read the `init` code traps SIGURG. After an `exec` it no longer does. */
function preparedShell(pid: number): 'bash' | 'other' | undefined {
  const name = /^(bash|zsh|fish)/.exec(processInfo(pid)?.name ?? '')?.[0];
  if (name === undefined || !catchesSignal(pid, 'SIGURG')) return undefined;
  return name === 'bash' ? 'bash' : 'other';
}

/**
 * The variables that a command typed now would get. /proc has those of a running job, but only the first ones
 * of a shell, so that is asked. zsh and fish answer a signal. bash runs no trap at its prompt, and answers a key.
 */
export class ShellEnvironment {
  /** The latest known. */
  variables: Environment;
  /** The shell in the foreground, or the one that runs the job there. */
  shell: number;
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

  /** Keeps them near the truth, for a key that is pressed in a job that cannot be read, such as sudo. */
  noteJob(): void {
    const job = foregroundOf(this.pty.pid);
    if (job === this.pty.pid || job === this.lastJob) return;
    this.lastJob = job;
    this.variables = this.firstReadable([job]) ?? this.variables;
  }

  refresh(): Promise<void> {
    this.refreshing = this.refreshing.then(() => this.lookUp()).catch(logged("learn the shell's variables"));
    return this.refreshing;
  }

  private async lookUp(): Promise<void> {
    const group = foregroundOf(this.pty.pid);
    const kind = preparedShell(group);
    this.shell = kind ? group : this.pty.pid;
    const answer = kind && (await this.askShell(group, kind));
    // The first of a pipeline may have ended. A shell that was not asked, or did not answer, has only its first ones.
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

  /** A line that was typed just before the key may yet start a job, which must never read ours. */
  private async reachesPrompt(bash: number): Promise<boolean> {
    for (let tries = 0; tries < PROMPT_WAIT.tries && foregroundOf(bash) === bash; tries++) {
      const isWaiting = isReadByReadline(this.pty.path) && processInfo(bash)?.state === 'S';
      if (isWaiting && foregroundOf(bash) === bash) return true;
      await pause(PROMPT_WAIT.ms);
    }
    return false;
  }

  /** A program that sets its title overwrites its variables. */
  private firstReadable(pids: readonly number[]): Environment | undefined {
    return pids.map(environmentOf).find((env) => env?.[Variable.Host] === `${process.pid}`);
  }
}

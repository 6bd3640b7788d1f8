import { Variable } from '../protocol/addresses';
import { ifPresent, logged } from '../system/attempt';
import {
  type Environment,
  environmentOf,
  foregroundOf,
  parseEnvironment,
  processIds,
  processInfo,
} from '../system/proc';
import type { Wrapper } from './wrapper';

/** A shell answers in a few milliseconds, unless it is waiting for a command substitution. */
const ANSWER = { patienceMs: 200, pollMs: 2 };
/** The file holds this while an answer is wanted. The shell appends `env -0` and an empty line. */
const QUESTION = '?';
const END_OF_ANSWER = '\0\n';

/**
 * The variables that a command typed now would get. /proc has those of a running job, but only the first ones
 * of a shell. So `init` code traps a signal, and registers it with the line `shell PID SIGNAL` in the key file.
 */
export class ShellEnvironment {
  /** The latest known. */
  variables: Environment;
  /** The shell in the foreground, or the one that runs the job there. */
  shell: number;
  private isPrimed = false;
  private refreshing: Promise<void> = Promise.resolve();

  constructor(
    private readonly wrapped: number,
    first: Environment,
    private readonly files: Wrapper['files'],
  ) {
    this.variables = first;
    this.shell = wrapped;
  }

  /** Learns them once, early, for a key that is pressed in a job that cannot be read, such as sudo. */
  prime(): void {
    if (this.isPrimed) return;
    this.isPrimed = true;
    void this.refresh();
  }

  refresh(): Promise<void> {
    this.refreshing = this.refreshing.then(() => this.lookUp()).catch(logged("learn the shell's variables"));
    return this.refreshing;
  }

  private async lookUp(): Promise<void> {
    const group = foregroundOf(this.wrapped);
    const signal = this.signalOf(group);
    this.shell = signal ? group : this.wrapped;
    if (!signal) {
      this.variables = this.readJob(group) ?? this.variables;
      return;
    }
    // A shell that does not answer is waiting for a job in its own process group.
    this.variables = (await this.askShell(group, signal)) ?? this.readJob(group, group) ?? this.variables;
  }

  /** Both are ignored by default, so they do no harm to a program that has replaced the shell. */
  private signalOf(pid: number): NodeJS.Signals | undefined {
    const lines = [
      ...this.files.keys
        .read()
        .toString()
        .matchAll(/^shell (\d+) (URG|WINCH)$/gm),
    ];
    const name = lines.findLast(([, registered]) => Number(registered) === pid)?.[2];
    return name ? (`SIG${name}` as NodeJS.Signals) : undefined;
  }

  private async askShell(pid: number, signal: NodeJS.Signals): Promise<Environment | undefined> {
    const file = this.files.environment;
    if (!file) return undefined;
    file.replaceContent(QUESTION);
    ifPresent(() => process.kill(pid, signal));
    try {
      for (const deadline = Date.now() + ANSWER.patienceMs; Date.now() < deadline;) {
        await new Promise((done) => setTimeout(done, ANSWER.pollMs));
        const answer = file.read();
        if (answer.subarray(-END_OF_ANSWER.length).toString() === END_OF_ANSWER)
          return parseEnvironment(answer.subarray(QUESTION.length));
      }
      return undefined;
    } finally {
      file.replaceContent('');
    }
  }

  /** The first of a pipeline may have ended, and a program that sets its title overwrites its variables. */
  private readJob(group: number, besides?: number): Environment | undefined {
    const members = processIds().filter((pid) => pid !== besides && processInfo(pid)?.group === group);
    return members.map(environmentOf).find((env) => env?.[Variable.Host] === `${process.pid}`);
  }
}

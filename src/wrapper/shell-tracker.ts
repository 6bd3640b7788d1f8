import { type Caller } from '../protocol/messages';
import { ifPresent } from '../system/attempt';
import { directoryOf, foregroundOf } from '../system/proc';
import { ShellEnvironment } from './shell-environment';
import type { Wrapper } from './wrapper';

/** Where the wrapped shell is, and with what variables: what a command typed there would start with. */
export class ShellTracker {
  readonly environment: ShellEnvironment;
  private directory = directoryOf(process.pid) ?? '/';

  constructor(private readonly wrapper: Wrapper) {
    this.environment = new ShellEnvironment(
      wrapper.pty,
      wrapper.options.launch.env,
      wrapper.files.environment,
    );
  }

  /** Follows the shell's directory: terminals open a new tab in that of a process on their own pty. */
  update(): void {
    this.environment.noteJob();
    const directory = this.findDirectory();
    if (directory === this.directory) return;
    this.directory = directory;
    ifPresent(() => process.chdir(directory));
    this.wrapper.options.moved();
  }

  describe(): Caller {
    const { variables, shell } = this.environment;
    return { pid: process.pid, env: variables, cwd: this.findDirectory(), shell };
  }

  private findDirectory(): string {
    const { pid } = this.wrapper.pty;
    return directoryOf(foregroundOf(pid)) ?? directoryOf(pid) ?? this.directory;
  }
}

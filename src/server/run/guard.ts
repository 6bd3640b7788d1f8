import { type Writable } from 'node:stream';
import guardSource from '../../../shell/run-guard.sh';
import { attempt, logged } from '../../system/attempt';
import { type Folder, type Runtime } from '../../system/runtime';
import { start } from '../../system/spawn';

/** The guard starts this late, since starting a process would hold up the first frames. */
const START_MS = 100;

/** This process's end of shell/run-guard.sh. */
export class Guard {
  private input: Writable | null | undefined;
  private unsent = '';
  private readonly starting: NodeJS.Timeout;

  constructor(runtime: Runtime, name: string, terminal: string) {
    const startGuard = ({ fd }: Folder): void => {
      const env = { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` };
      const command = ['/bin/sh', '-c', guardSource, 'ftoggle', name, terminal] as const;
      // In a session of its own, so that a signal for the caller's whole job spares it.
      const child = start(command, ['pipe', 'ignore', 'ignore', fd], { env, detached: true });
      child.on('error', logged('start the guard'));
      this.input = child.stdin?.on('error', logged('tell the guard'));
      this.input?.write(this.unsent);
    };
    this.starting = setTimeout(() => attempt('start the guard', () => runtime.within(startGuard)), START_MS);
  }

  /** Each replaces the last of its kind. */
  tell(verb: 'restore' | 'program', value: string | number = ''): void {
    if (this.input) this.input.write(`${verb} ${value}\n`);
    else this.unsent += `${verb} ${value}\n`;
  }

  /** The guard leaves, and does nothing. */
  dismiss(): void {
    clearTimeout(this.starting);
    this.input?.write('done\n');
  }
}

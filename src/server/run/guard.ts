import { type Writable } from 'node:stream';
import guardSource from '../../../shell/run-guard.sh';
import { logged } from '../../system/attempt';
import { type Runtime } from '../../system/runtime';
import { start } from '../../system/spawn';

/** This process's end of shell/run-guard.sh. Make it before there is anything to clean up. */
export class Guard {
  private readonly input: Writable | null;

  constructor(runtime: Runtime, name: string, terminal: string) {
    const env = { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` };
    const command = ['/bin/sh', '-c', guardSource, 'ftoggle', name, terminal] as const;
    // In a session of its own, so that a signal for the caller's whole job spares it.
    const child = runtime.within(({ fd }) =>
      start(command, ['pipe', 'ignore', 'ignore', fd], { env, detached: true }),
    );
    child.on('error', logged('start the guard'));
    this.input = child.stdin;
    this.input?.on('error', logged('tell the guard'));
  }

  /** Each replaces the last of its kind. */
  tell(verb: 'restore' | 'program', value: string | number = ''): void {
    this.input?.write(`${verb} ${value}\n`);
  }

  /** The guard leaves, and does nothing. */
  dismiss(): void {
    this.input?.write('done\n');
  }
}

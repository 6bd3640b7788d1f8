/** Which shells this user has, and how a new terminal would start them. */

import { readlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { ifPresent, logged } from '../../system/attempt';
import { type Environment, environmentOf, processInfo } from '../../system/proc';
import { findProgram, output } from '../../system/spawn';
import { type Shell, shellAt, shellNamed } from '../shell-names';

interface Installed {
  readonly program: string;
  readonly env: Environment;
}

interface Running {
  readonly name: string;
  /** Undefined for a shell that setup doesn't know. */
  readonly shell: Shell | undefined;
  readonly program: string | undefined;
}

function runningAs(pid: number): Running | undefined {
  const name = processInfo(pid)?.name ?? '';
  const program = ifPresent(() => readlinkSync(`/proc/${pid}/exe`));
  const ofProgram = program === undefined || name === 'sh' ? undefined : shellAt(program);
  // xonsh's program is Python.
  const shell = ofProgram ?? shellNamed(name);
  const isShell = shell !== undefined || (/^[a-z]*sh$/.test(name) && name !== 'ssh');
  return isShell ? { name, shell, program: ofProgram && program } : undefined;
}

/** The shell at whose prompt this command was typed. One that runs a script leads no process group of its own. */
function findTypedIn(): Running | undefined {
  const own = processInfo(process.pid);
  if (!own?.terminal) return undefined;
  for (
    let pid = own.parent, info = processInfo(pid);
    info?.terminal === own.terminal;
    info = processInfo(pid)
  ) {
    const running = runningAs(pid);
    const isScript = info.group === own.group && pid !== own.session && running?.shell !== 'elvish';
    if (running && !isScript) return running;
    pid = info.parent;
  }
  return undefined;
}

export class UserShells {
  private readonly typedIn = findTypedIn();
  /** The shell that this terminal started, and the variables that it was given. */
  private readonly first: { shell: Shell | undefined; env: Environment | undefined };

  constructor(private readonly env: Environment) {
    const own = processInfo(process.pid);
    const leader = own?.terminal ? own.session : 0;
    this.first = { shell: runningAs(leader)?.shell, env: environmentOf(leader) };
  }

  /** SHELL, and the one that this was typed in. */
  get inUse(): Shell[] {
    return [...new Set([shellAt(this.env.SHELL ?? ''), this.typedIn?.shell])].filter(
      (shell) => shell !== undefined,
    );
  }

  /** The names of those two, where setup doesn't know them. */
  get unknown(): string[] {
    const { env, typedIn } = this;
    const names = [
      env.SHELL && !shellAt(env.SHELL) && basename(env.SHELL),
      typedIn && !typedIn.shell && typedIn.name,
    ];
    return [...new Set(names.flatMap((name) => name || []))];
  }

  /** Returns undefined too if the shell is missing, or does not say. */
  async versionIfOlder(
    shell: Shell,
    than: readonly [major: number, minor: number],
  ): Promise<string | undefined> {
    const program = this.find(shell)?.program;
    const printed = program && (await output([program, '--version']).catch(logged(`ask ${shell}'s version`)));
    const version = /\d+(\.\d+)+/.exec(printed ?? '')?.[0];
    const [major = NaN, minor = NaN] = version?.split('.').map(Number) ?? [];
    return major < than[0] || (major === than[0] && minor < than[1]) ? version : undefined;
  }

  /** Start-up files have changed this process's variables, so the terminal's own shell is given the terminal's. */
  find(shell: Shell): Installed | undefined {
    const { env, first, typedIn } = this;
    const candidates = [
      typedIn?.shell === shell ? typedIn.program : undefined,
      env.SHELL,
      shell,
      `${shell}93`,
    ];
    const program = candidates
      .map((name) => name && findProgram(name, env))
      .find((path) => path && shellAt(path) === shell);
    if (!program) return undefined;
    return {
      program,
      env: first.shell === shell && first.env && first.env.HOME === env.HOME ? first.env : env,
    };
  }
}

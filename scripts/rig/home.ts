/** The rig by which the tests and the scripts drive the real program. This is its throwaway user. */

import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { eventually } from './poll';

export const ROOT = resolve(__dirname, '../..');
/** FTOGGLE_BIN runs the same tests against the standalone binary or an installed copy. */
export const FTOGGLE = resolve(process.env.FTOGGLE_BIN ?? join(ROOT, 'bin/ftoggle'));

const RC_FILES = { bash: '.bashrc', zsh: '.zshrc', fish: '.config/fish/config.fish' };
export type Shell = keyof typeof RC_FILES;

export interface HomeOptions {
  readonly bin?: string;
  readonly prompt?: string;
}

export interface Result {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Status {
  readonly running: boolean;
  readonly visible: boolean;
  readonly pid: number;
  readonly window: { x: number; y: number; width: number; height: number };
}

/** With a HOME and a runtime folder of their own. */
export class Home {
  readonly dir = mkdtempSync(join(tmpdir(), 'ft'));
  readonly env: Record<string, string> = {
    HOME: this.dir,
    PATH: [this.path('bin'), dirname(process.execPath), process.env.PATH].join(':'),
    SHELL: '/bin/bash',
    HISTFILE: '/dev/null',
    LANG: 'C.UTF-8',
    TERM: 'xterm-256color',
    COLORTERM: 'truecolor',
    FTOGGLE_RUNTIME_DIR: this.path('run'),
  };
  /** Run by `close`, the last one first. */
  readonly cleanups: (() => unknown)[] = [];
  readonly prompt: string;
  private readonly bin: string;
  private sockets = 0;

  constructor({ bin = FTOGGLE, prompt = '$' }: HomeOptions = {}) {
    this.bin = resolve(bin);
    this.prompt = prompt;
    mkdirSync(this.path('bin'));
    symlinkSync(this.bin, this.path('bin/ftoggle'));
    this.write(RC_FILES.bash, `PS1='${prompt} '\n`);
    this.write('.bash_profile', '. ~/.bashrc\n');
    this.write(RC_FILES.zsh, `PS1='${prompt} '\n`);
    this.write(RC_FILES.fish, `function fish_prompt; printf '${prompt} '; end\nset fish_greeting\n`);
    // Otherwise fish starts indexing the man pages.
    mkdirSync(this.path('.local/share/fish/generated_completions'), { recursive: true });
  }

  path(name: string): string {
    return join(this.dir, name);
  }

  write(name: string, content: string | Buffer, options: { flag?: string; mode?: number } = {}): void {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content, options);
  }

  script(name: string, body: string): void {
    this.write(`bin/${name}`, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  }

  addToRc(shell: Shell, line: string): void {
    this.write(RC_FILES[shell], `${line}\n`, { flag: 'a' });
  }

  /** Adds the line that runs `ftoggle init`. */
  init(shell: Shell, flags = ''): void {
    const command = `ftoggle init ${shell} ${flags}`;
    this.addToRc(shell, shell === 'fish' ? `${command} | source` : `eval "$(${command})"`);
  }

  configure(toml: string | Buffer): void {
    this.write('.config/ftoggle/config.toml', toml);
  }

  has(name: string): boolean {
    return existsSync(this.path(name));
  }

  read(name: string, encoding: BufferEncoding = 'utf8'): string {
    return this.has(name) ? readFileSync(this.path(name), encoding) : '';
  }

  /** Runs a program with no terminal. */
  run(file: string, args: string[] = [], env: Record<string, string> = {}): Promise<Result> {
    return new Promise((done) => {
      const options = { env: { ...this.env, ...env }, cwd: this.dir, maxBuffer: 2 ** 26 };
      const child = execFile('setsid', ['--wait', file, ...args], options, (error, stdout, stderr) =>
        done({ status: error ? Number(error.code) : 0, stdout, stderr }),
      );
      child.stdin!.end();
    });
  }

  ftoggle(...args: string[]): Promise<Result> {
    return this.run('ftoggle', args);
  }

  async status(name = 'default'): Promise<Status> {
    return JSON.parse((await this.ftoggle('status', '--json', '--name', name)).stdout) as Status;
  }

  /** A private tmux server, which is not started yet. */
  tmux(): { socket: string; run(...args: string[]): Promise<string> } {
    const socket = this.path(`tmux${this.sockets++}`);
    const run = async (...args: string[]): Promise<string> =>
      (await this.run('tmux', ['-S', socket, ...args])).stdout;
    this.cleanups.push(() => run('kill-server'));
    return { socket, run };
  }

  async close(): Promise<void> {
    for (const cleanup of this.cleanups.reverse()) await cleanup();
    const runtime = this.env.FTOGGLE_RUNTIME_DIR!;
    const files = existsSync(runtime) ? readdirSync(runtime) : [];
    const names = files.filter((file) => file.endsWith('.pid')).map((file) => file.slice(0, -'.pid'.length));
    for (const name of names) await this.run(this.bin, ['kill', '--name', name]);
    // A process that is still ending may write one more file.
    await eventually(() => rmSync(this.dir, { recursive: true, force: true }));
  }
}

/** Runs `act` in a fresh home, and ends all that it started. */
export async function withHome<T>(act: (home: Home) => Promise<T>, options?: HomeOptions): Promise<T> {
  const home = new Home(options);
  try {
    return await act(home);
  } finally {
    await home.close();
  }
}

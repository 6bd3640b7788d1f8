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

export const ROOT = resolve(__dirname, '../..');
/** FTOGGLE_BIN runs the same tests against the standalone binary or an installed copy. */
export const FTOGGLE = resolve(process.env.FTOGGLE_BIN ?? join(ROOT, 'bin/ftoggle'));

const PACKAGES: Record<string, string> = {
  nvim: 'neovim',
  man: 'man-db',
  Xvfb: 'xvfb',
  urxvt: 'rxvt-unicode',
  script: 'bsdutils',
};

export function isAlive(pid: number) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

export function peakMegabytes(pid: number) {
  return Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) / 1024;
}

/** A throwaway user, with a HOME and a runtime folder of their own. */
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
  readonly cleanups: (() => unknown)[] = [];
  private sockets = 0;

  constructor() {
    mkdirSync(this.path('bin'));
    symlinkSync(FTOGGLE, this.path('bin/ftoggle'));
    this.write('.bashrc', "PS1='$ '\n");
    this.write('.bash_profile', '. ~/.bashrc\n');
    this.write('.zshrc', "PS1='$ '\n");
    this.write('.config/fish/config.fish', "function fish_prompt; printf '$ '; end\nset fish_greeting\n");
    // Otherwise fish starts indexing the man pages.
    mkdirSync(this.path('.local/share/fish/generated_completions'), { recursive: true });
  }

  path(name: string) {
    return join(this.dir, name);
  }

  write(name: string, content: string | Buffer, options: { flag?: string; mode?: number } = {}) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content, options);
  }

  script(name: string, body: string) {
    this.write(`bin/${name}`, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  }

  addToRc(shell: string, line: string) {
    const file = { bash: '.bashrc', zsh: '.zshrc', fish: '.config/fish/config.fish' }[shell]!;
    this.write(file, `${line}\n`, { flag: 'a' });
  }

  /** Adds the README's line for a shell. */
  init(shell: string, flags = '') {
    const command = `ftoggle init ${shell} ${flags}`;
    this.addToRc(shell, shell === 'fish' ? `${command} | source` : `eval "$(${command})"`);
  }

  configure(toml: string | Buffer) {
    this.write('.config/ftoggle/config.toml', toml);
  }

  has(name: string) {
    return existsSync(this.path(name));
  }

  read(name: string, encoding: BufferEncoding = 'utf8') {
    return this.has(name) ? readFileSync(this.path(name), encoding) : '';
  }

  /** Runs a program with no terminal. */
  run(file: string, args: string[] = [], env: Record<string, string> = {}) {
    return new Promise<{ status: number; stdout: string; stderr: string }>((done) => {
      const options = { env: { ...this.env, ...env }, cwd: this.dir, maxBuffer: 2 ** 26 };
      const child = execFile('setsid', ['--wait', file, ...args], options, (error, stdout, stderr) =>
        done({ status: error ? Number(error.code) : 0, stdout, stderr }),
      );
      child.stdin!.end();
    });
  }

  ftoggle(...args: string[]) {
    return this.run('ftoggle', args);
  }

  async status(name = 'default') {
    return JSON.parse((await this.ftoggle('status', '--json', '--name', name)).stdout);
  }

  /** A private tmux server, which is not started yet. */
  tmux() {
    const socket = this.path(`tmux${this.sockets++}`);
    const run = async (...args: string[]) => (await this.run('tmux', ['-S', socket, ...args])).stdout;
    this.cleanups.push(() => run('kill-server'));
    return { socket, run };
  }

  async close() {
    for (const cleanup of this.cleanups.reverse()) await cleanup();
    const runtime = this.env.FTOGGLE_RUNTIME_DIR;
    const files = existsSync(runtime) ? readdirSync(runtime) : [];
    const names = files.filter((file) => file.endsWith('.pid')).map((file) => file.slice(0, -'.pid'.length));
    for (const name of names) await this.run(FTOGGLE, ['kill', '--name', name]);
    rmSync(this.dir, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** A test with a fresh home. */
export function homeTest(title: string, body: (home: Home) => Promise<unknown>, timeout?: number) {
  const run = async () => {
    const home = new Home();
    try {
      await body(home);
    } finally {
      await home.close();
    }
  };
  test(title, run, timeout);
}

const advised = new Set<string>();

/** In place of `homeTest` where something is missing: it skips, or under NO_SKIPS fails, and says why. */
export function lacking(advice: string): typeof homeTest {
  if (process.env.NO_SKIPS) return (title) => test(title, () => Promise.reject(new Error(advice)));
  if (!advised.has(advice)) process.stderr.write(`A test is skipped; ${advice}\n`);
  advised.add(advice);
  return (title, body) => test.skip(`${title} (${advice})`, () => body(new Home()));
}

/** `homeTest` for tests that need these programs. */
export function needing(...programs: string[]): typeof homeTest {
  const folders = process.env.PATH!.split(':');
  const missing = programs.filter((program) => !folders.some((folder) => existsSync(join(folder, program))));
  if (missing.length === 0) return homeTest;
  return lacking(
    `to run it: sudo apt-get install ${missing.map((program) => PACKAGES[program] ?? program).join(' ')}`,
  );
}

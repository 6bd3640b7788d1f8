/** A throwaway user and a bare terminal, for the scripts that drive the real program. */

import { spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { spawn } from 'node-pty';

export const F12 = '\x1b[24~';
export const PROMPT = 'sh>';
/** `╭` as the terminal receives it. */
export const CORNER = Buffer.from('╭').toString('latin1');
export const mouse = (code, x, y, final = 'M') => `\x1b[<${code};${x + 1};${y + 1}${final}`;

const DEFAULT_BIN = process.env.FTOGGLE_BIN ?? fileURLToPath(new URL('../bin/ftoggle', import.meta.url));

/** A seeded source of whole numbers below a limit. */
export function seeded(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/** In MB, from /proc: `Private_Dirty`, `Rss`. */
export function memoryOf(pid, field) {
  const rollup = readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8');
  return Number(new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(rollup)[1]) / 1024;
}

export function childrenOf(pid) {
  return readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);
}

/** Answers only the device-attributes query. Text from it is latin1. */
class Wire {
  /** Bytes received, and when the last came. */
  received = 0;
  last = 0;
  onData = undefined;

  constructor(home, [file, ...args], cols, rows) {
    this.pty = spawn(file, args, { cols, rows, cwd: home.dir, env: home.env, encoding: null });
    this.pid = this.pty.pid;
    this.pty.onExit(() => (this.ended = true));
    this.pty.onData((data) => {
      const text = data.toString('latin1');
      this.received += text.length;
      this.last = performance.now();
      this.onData?.(text);
      for (const query of ['\x1b[c', '\x1b[0c']) if (text.includes(query)) this.send('\x1b[?62;22c');
    });
  }

  send(keys) {
    if (!this.ended) writeSync(this.pty._fd, keys);
  }

  /** Types `keys`, and gives the milliseconds until `expected` arrives. */
  until(keys, expected, patience = 60_000) {
    return new Promise((done, fail) => {
      let tail = '';
      const timer = setTimeout(
        () => fail(new Error(`never saw ${JSON.stringify(expected)} after ${JSON.stringify(tail)}`)),
        patience,
      );
      this.onData = (text) => {
        if ((tail + text).includes(expected)) {
          done(this.last - start);
          clearTimeout(timer);
          this.onData = undefined;
        }
        tail = (tail + text).slice(-200);
      };
      const start = performance.now();
      this.send(keys);
    });
  }

  /** Waits for this many milliseconds of silence. */
  async quiet(ms) {
    do await sleep(ms);
    while (performance.now() - this.last < ms);
  }
}

class Home {
  dir = mkdtempSync('/tmp/ft');
  wires = [];

  constructor(bin, path) {
    mkdirSync(join(this.dir, 'bin'));
    symlinkSync(resolve(bin), join(this.dir, 'bin/ftoggle'));
    this.env = {
      HOME: this.dir,
      PATH: `${this.dir}/bin:${path}`,
      SHELL: '/bin/bash',
      HISTFILE: '/dev/null',
      LANG: 'C.UTF-8',
      TERM: 'xterm-256color',
      COLORTERM: 'truecolor',
      FTOGGLE_RUNTIME_DIR: join(this.dir, 'run'),
    };
    this.write('.bashrc', `PS1='${PROMPT} '\n`);
    this.write('.bash_profile', '. ~/.bashrc\n');
  }

  write(name, content, flag = 'w') {
    mkdirSync(dirname(join(this.dir, name)), { recursive: true });
    writeFileSync(join(this.dir, name), content, { flag });
  }

  run(file, ...args) {
    return spawnSync(file, args, { env: this.env, cwd: this.dir, encoding: 'utf8', detached: true }).stdout;
  }

  get serverPid() {
    return Number(readFileSync(join(this.dir, 'run/default.pid'), 'utf8'));
  }

  /** A terminal that has reached its prompt. */
  async terminal(command, cols = 160, rows = 50) {
    const wire = new Wire(this, command, cols, rows);
    this.wires.push(wire);
    await wire.until('', PROMPT, 20_000);
    return wire;
  }
}

/** Runs `act` in a fresh home, and ends all that it started. tmux sockets are the files named `tmux…`. */
export async function withHome(
  act,
  bin = DEFAULT_BIN,
  path = `${dirname(process.execPath)}:${process.env.PATH}`,
) {
  const home = new Home(bin, path);
  try {
    return await act(home);
  } finally {
    for (const file of readdirSync(home.dir))
      if (/^tmux\d$/.test(file)) home.run('tmux', '-S', file, 'kill-server');
    home.run('ftoggle', 'kill');
    for (const wire of home.wires) if (!wire.ended) wire.pty.kill('SIGKILL');
    rmSync(home.dir, { recursive: true, force: true, maxRetries: 5 });
  }
}

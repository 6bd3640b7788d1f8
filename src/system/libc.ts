/** The calls of the C library that Node has none for. Layouts and numbers are Linux's, on x64 and arm64 alike. */

import { closeSync, constants, openSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import type * as Koffi from 'koffi';
import { type Size } from '../core/rect';
import { loadAddon } from './addon';
import { bytesFromText } from './bytes';
import { type Exit } from './exit';
import { type Environment } from './proc';
import { type Termios } from './termios';

const STANDARD_STREAMS = [0, 1, 2];
const TCSANOW = 0;
const TIOCGWINSZ = 0x5413;
const F_SETFD = 2;
const FD_CLOEXEC = 1;
const SIGTTOU = 22;
const [SIG_DFL, SIG_IGN] = [0, 1];
const ENOEXEC = 8;
const WNOHANG = 1;
const RLIMIT_NOFILE = 7;
const [POSIX_SPAWN_SETSIGDEF, POSIX_SPAWN_SETSIGMASK, POSIX_SPAWN_SETSID] = [0x04, 0x08, 0x80];
/** In bytes. It is more than a sigset_t, or either of posix_spawn's structures, takes. */
const OPAQUE_SIZE = 512;

/** koffi does not export this type. */
type TypeSpec = Parameters<typeof Koffi.pointer>[1];
type Call = (...args: unknown[]) => number;
type Calls = Record<keyof typeof PARAMETERS, Call>;

/** Each of these returns an int. */
const PARAMETERS = {
  tcgetattr: 'int, out termios',
  tcsetattr: 'int, int, termios',
  tcgetpgrp: 'int',
  tcsetpgrp: 'int, int',
  setpgid: 'int, int',
  signal: 'int, intptr',
  ioctl: 'int, ulong, ...',
  fcntl: 'int, int, ...',
  mkfifo: 'str, uint',
  getrlimit: 'int, void *',
  setrlimit: 'int, void *',
  execvpe: 'void *, void **, void **',
  waitpid: 'int, void *, int',
  posix_spawn: 'void *, void *, void *, void *, void **, void **',
  posix_spawnattr_init: 'void *',
  posix_spawnattr_setflags: 'void *, short',
  posix_spawnattr_setsigdefault: 'void *, void *',
  posix_spawnattr_setsigmask: 'void *, void *',
  posix_spawn_file_actions_init: 'void *',
  posix_spawn_file_actions_addopen: 'void *, int, str, int, uint',
  posix_spawn_file_actions_adddup2: 'void *, int, int',
  posix_spawn_file_actions_addclose: 'void *, int',
  posix_spawn_file_actions_destroy: 'void *',
};

/** An error like those of Node's own calls. */
function failureOf(call: string, errno: number): Error {
  // Node 20 has no name for ENOEXEC.
  const unlisted = errno === ENOEXEC ? ['ENOEXEC', 'exec format error'] : ['UNKNOWN', 'unknown error'];
  const [code, words] = getSystemErrorMap().get(-errno) ?? unlisted;
  return Object.assign(new Error(`${code}: ${words}, ${call}`), { code });
}

function declareCalls(): Calls {
  const koffi = loadAddon<typeof Koffi>('koffi');
  const libc = koffi.load('libc.so.6');
  const termios = koffi.pointer(
    koffi.struct({
      input: 'uint',
      output: 'uint',
      control: 'uint',
      local: 'uint',
      discipline: 'uint8',
      characters: koffi.array('uint8', 32, 'Array'),
      inputSpeed: 'uint',
      outputSpeed: 'uint',
    }),
  );
  // koffi lets a process name a type only once, so these names stay here.
  const ownTypes: Record<string, TypeSpec> = { termios, 'out termios': koffi.out(termios) };
  const declare = (name: string, parameters: string): Call => {
    const call = libc.func(
      name,
      'int',
      parameters.split(', ').map((type) => ownTypes[type] ?? type),
    );
    return (...args) => {
      const result = call(...args) as number;
      if (result === -1) throw failureOf(name, koffi.errno());
      // This family returns the error's number.
      if (result > 0 && name.startsWith('posix_spawn')) throw failureOf(name, result);
      return result;
    };
  };
  const declared = Object.entries(PARAMETERS).map(([name, parameters]) => [name, declare(name, parameters)]);
  return Object.fromEntries(declared) as Calls;
}

let calls: Calls | undefined;

/** Throws a UserError on a system where ftoggle cannot work. */
export function libc(): Calls {
  calls ??= declareCalls();
  return calls;
}

export function readSettings(terminal: number): Termios {
  const settings = {};
  libc().tcgetattr(terminal, settings);
  return settings as Termios;
}

/** Takes effect at once. To wait for pending output would hang on a stalled terminal. */
export function writeSettings(terminal: number, settings: Termios): void {
  libc().tcsetattr(terminal, TCSANOW, settings);
}

/** A side is 0 if the terminal has not told its device. */
export function windowSize(terminal: number): { cells: Size; pixels: Size } {
  const winsize = new Uint16Array(4);
  libc().ioctl(terminal, TIOCGWINSZ, 'void *', winsize);
  const [rows = 0, columns = 0, width = 0, height = 0] = winsize;
  return { cells: { width: columns, height: rows }, pixels: { width, height } };
}

/** The process group in the foreground of a pty, or 0 for none. */
export function foregroundGroup(master: number): number {
  return libc().tcgetpgrp(master);
}

/** Puts this process in `group`, and that group in the foreground of the controlling terminal. */
export function takeForeground(group: number): void {
  const terminal = openSync('/dev/tty', 'r');
  // Between the two steps this process is in the background, where the second would stop it.
  libc().signal(SIGTTOU, SIG_IGN);
  try {
    libc().setpgid(0, group);
    libc().tcsetpgrp(terminal, group);
  } finally {
    libc().signal(SIGTTOU, SIG_DFL);
    closeSync(terminal);
  }
}

/** Only this user may open it. */
export function makeFifo(path: string): void {
  libc().mkfifo(path, 0o600);
}

export function closeOnExec(fd: number): void {
  libc().fcntl(fd, F_SETFD, 'int', FD_CLOEXEC);
}

/** Sets the soft limit, as far as the hard one allows, and returns what it was. */
export function setOpenFileLimit(wanted: number): number {
  const limits = new BigUint64Array(2);
  libc().getrlimit(RLIMIT_NOFILE, limits);
  const [soft, hard] = Array.from(limits, Number) as [number, number];
  limits[0] = BigInt(Math.min(wanted, hard));
  libc().setrlimit(RLIMIT_NOFILE, limits);
  return soft;
}

const cString = (text: string): Buffer => bytesFromText(`${text}\0`);
const cStrings = (texts: readonly string[]): (Buffer | null)[] => [...texts.map(cString), null];
const entriesOf = (env: Environment): string[] =>
  Object.entries(env).map(([name, value]) => `${name}=${value}`);

/** Node marks even the standard streams to close on exec. */
function keepOnExec(fd: number): void {
  libc().fcntl(fd, F_SETFD, 'int', 0);
}

/** Runs `command` in place of this process, with the same standard streams. */
export function replaceProcess(command: readonly [string, ...string[]], env: Environment): never {
  // Node ignores these, and so would the command. A signal that is caught gets its default back.
  for (const signal of ['SIGPIPE', 'SIGXFSZ']) process.on(signal, () => undefined);
  STANDARD_STREAMS.forEach(keepOnExec);
  libc().execvpe(cString(command[0]), cStrings(command), cStrings(entriesOf(env)));
  throw new Error('execvpe returned without an error');
}

/** posix_spawn's attributes for a new session, in which no signal is ignored or blocked. */
function newSession(): Buffer {
  const attributes = Buffer.alloc(OPAQUE_SIZE);
  libc().posix_spawnattr_init(attributes);
  libc().posix_spawnattr_setflags(
    attributes,
    POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK,
  );
  // sigfillset would leave out glibc's own two signals, and posix_spawn would then have the child ignore them.
  libc().posix_spawnattr_setsigdefault(attributes, Buffer.alloc(OPAQUE_SIZE, 0xff));
  libc().posix_spawnattr_setsigmask(attributes, Buffer.alloc(OPAQUE_SIZE));
  return attributes;
}

/**
 * Starts `file` in a new session, and returns its PID for `reap`. `terminal` is its controlling terminal, and
 * each of its standard streams but those that are `passed` from this process.
 */
export function spawnOnTerminal(
  file: string,
  argv: readonly string[],
  env: Environment,
  terminal: string,
  passed: readonly number[],
): number {
  const [actions, pid] = [Buffer.alloc(OPAQUE_SIZE), new Int32Array(1)];
  const opened = STANDARD_STREAMS.length;
  libc().posix_spawn_file_actions_init(actions);
  try {
    // The first terminal that a session's leader opens becomes its controlling one.
    libc().posix_spawn_file_actions_addopen(actions, opened, terminal, constants.O_RDWR, 0);
    for (const fd of STANDARD_STREAMS) {
      if (passed.includes(fd)) keepOnExec(fd);
      else libc().posix_spawn_file_actions_adddup2(actions, opened, fd);
    }
    libc().posix_spawn_file_actions_addclose(actions, opened);
    libc().posix_spawn(pid, cString(file), actions, newSession(), cStrings(argv), cStrings(entriesOf(env)));
  } finally {
    libc().posix_spawn_file_actions_destroy(actions);
  }
  return pid[0]!;
}

/** Returns undefined while the child lives. */
export function reap(pid: number): Exit | undefined {
  const status = new Int32Array(1);
  if (libc().waitpid(pid, status, WNOHANG) === 0) return undefined;
  const [signal, code] = [status[0]! & 0x7f, (status[0]! >> 8) & 0xff];
  return signal ? { status: 128 + signal, signal } : { status: code, signal: undefined };
}

/** The starts of a program that a terminal emulator's pty cannot bring about. */

import { mkdirSync, mkdtempSync, readFileSync, readlinkSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Exit } from '../../src/system/exit';
import { type Launch } from '../../src/system/launch';
import { limitsOf } from '../../src/system/limits';
import { parseEnvironment, umaskOf } from '../../src/system/proc';
import { Pty } from '../../src/system/pty';

jest.mock('../../src/system/addon', () => ({
  loadAddon: (name: string) =>
    name === 'pty' ? jest.requireActual('node-pty').native : jest.requireActual('koffi'),
}));

// Jest's copy of `process` gets no signals.
let signalling: NodeJS.Timeout;
beforeAll(() => {
  signalling = setInterval(() => process.emit('SIGCHLD'), 5);
});
afterAll(() => clearInterval(signalling));

function start(command: Launch['command'], more: Partial<Launch> = {}) {
  let exit: (exit: Exit) => void;
  const ended = new Promise<Exit>((done) => (exit = done));
  const launch = { command, cwd: '/', env: { PATH: process.env.PATH! }, ...more };
  const pty = new Pty(launch, { width: 80, height: 24 }, { output() {}, exit: (how) => exit(how) });
  return { pty, status: ended.then(({ status }) => status) };
}

test("a program starts with a serial line's settings, of which a pty refuses the parity", async () => {
  const [CSIZE, CS7, PARENB] = [0x30, 0x20, 0x100];
  const model = start(['cat']);
  const settings = model.pty.settings!;
  model.pty.hangUp();
  await model.status;
  const control = (settings.control & ~CSIZE) | CS7 | PARENB;
  const IUTF8 = 0x4000;
  const terminalSettings = { ...settings, control, input: settings.input & ~IUTF8 };
  expect(await start(['sh', '-c', 'exit 3'], { terminalSettings }).status).toBe(3);
});

test('a hang-up at the very start ends the program', async () => {
  for (let round = 0; round < 20; round++) {
    const { pty, status } = start(['sleep', '10']);
    pty.hangUp();
    expect(await status).toBe(129);
  }
});

test('a death by a real-time signal is no success', async () => {
  expect(await start(['sh', '-c', 'kill -40 $$']).status).toBe(168);
});

test('a start that the kernel refuses names the program and the cause', () => {
  expect(() => start(['true'], { env: { HUGE: 'x'.repeat(3_000_000) } })).toThrow(
    "cannot start 'true': argument list too long",
  );
});

describe('in a folder of scripts', () => {
  let cwd: string;
  beforeEach(() => {
    cwd = mkdtempSync(join(tmpdir(), 'pty-'));
  });
  afterEach(() => rmSync(cwd, { recursive: true }));

  test.each([
    ['no #! line', '[[ $BASH ]] && exit 4', 4],
    ['an interpreter that cannot be run', '#!/dev/null', 126],
  ])('one with %s ends as it would from a shell', async (_, text, status) => {
    // A builtin's name, which a shell would not look for in PATH.
    writeFileSync(join(cwd, 'test'), `${text}\n`, { mode: 0o755 });
    expect(await start(['./test'], { cwd }).status).toBe(status);
    expect(await start(['test'], { cwd, env: { PATH: '.' } }).status).toBe(status);
  });

  test('one that is found through a relative folder of PATH knows its whole path', async () => {
    mkdirSync(join(cwd, 'below'));
    writeFileSync(join(cwd, 'true'), '#!/bin/sh\necho "$0" > ../path\n', { mode: 0o755 });
    await start(['true'], { cwd: join(cwd, 'below'), env: { PATH: '..:/bin' } }).status;
    expect(readFileSync(join(cwd, 'path'), 'utf8')).toBe(`${join(cwd, 'true')}\n`);
  });

  test('a program gets exactly its variables, and this process keeps its own settings', async () => {
    const own = () => [readlinkSync('/proc/self/cwd'), limitsOf(process.pid), umaskOf(process.pid)];
    const before = own();
    const env = { IFS: ',', SHELLOPTS: 'noexec', 'my.key': '\udcff', OPTIND: '5' };
    const limits = { 'open files': { ...limitsOf(process.pid)['open files']!, soft: 50 } };
    const copy = ['/bin/cp', '/proc/self/environ', '/proc/self/limits', '.'] as const;
    expect(await start(copy, { cwd, env, limits, umask: 0o077 }).status).toBe(0);
    expect(parseEnvironment(readFileSync(join(cwd, 'environ')))).toEqual(env);
    expect(readFileSync(join(cwd, 'limits'), 'utf8')).toMatch(/^Max open files +50 /m);
    expect(statSync(join(cwd, 'limits')).mode & 0o077).toBe(0);
    expect(own()).toEqual(before);
  });
});

/** The starts of a program that a terminal emulator's pty cannot bring about. */

import { type Exit } from '../../src/system/exit';
import { type Launch } from '../../src/system/launch';
import { Pty } from '../../src/system/pty';

jest.mock('../../src/system/addon', () => ({
  loadAddon: (name: string) =>
    name === 'pty' ? jest.requireActual('node-pty').native : jest.requireActual('koffi'),
}));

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

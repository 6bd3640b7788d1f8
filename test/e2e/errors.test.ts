/** Bad input gets one line that names the cause, and touches nothing. */

import { chmodSync, chownSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { type Home } from '../../scripts/rig/home';
import { homeTest } from '../support/home-test';
import { Terminal } from '../support/terminal';

async function expectRefusal(home: Home, args: string[], reason: string, env = {}) {
  const { status, stdout, stderr } = await home.run('ftoggle', args, env);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^ftoggle: .+\n$/);
  expect(stderr).toContain(reason);
}

for (const [args, reason] of [
  [[], 'a terminal is needed'],
  [['wrap'], 'a terminal is needed'],
  [['stauts'], "unknown command 'stauts'; did you mean 'status'?"],
  [['--widht', '5'], "unknown option '--widht' (did you mean --width?)"],
  [['--width', 'wide'], "--width: 'wide' is not a width"],
  [['--height', '101%'], "--height: '101%' is not a height"],
  [['--position', 'topleft'], "did you mean 'top-left'?"],
  [['--name', '../up'], "'../up' is not a window name"],
  [['--', 'kill-nothing'], "cannot run the command 'kill-nothing': not found"],
  [['--', 'status'], "cannot run the command 'status': not found"],
  [['init', 'bsah'], "did you mean 'bash'?"],
  [['init', 'bash', '--key', 'x'], "--key: 'x' is needed for typing"],
  [['init', 'bash', 'wrap'], "unexpected 'wrap'; did you mean '--wrap'?"],
  [['send', 'x'], "the window 'default' is not running"],
] as const) {
  homeTest(`ftoggle ${args.join(' ')}`, (home) => expectRefusal(home, [...args], reason));
}

for (const [line, reason] of [
  ['SHELL=/no/shell ftoggle', "cannot run the shell '/no/shell': not found"],
  ['ftoggle -- ./.bashrc', 'not an executable file'],
  ['ftoggle --cwd nowhere', 'no such file or directory'],
  ['stty cols 1001; ftoggle', 'the limit is 1000 x 500'],
]) {
  homeTest(`${line} leaves the screen untouched`, async (home) => {
    const term = await Terminal.start(home, { columns: 200 });
    await term.enter(`${line}; echo status=$?`);
    await term.see(/^ftoggle: .*\nstatus=1/m);
    await term.see(reason);
    expect(term.output).not.toContain('\x1b[?1049');
  });
}

describe('a runtime folder is refused', () => {
  homeTest('if it is open to others', async (home) => {
    mkdirSync(home.path('run'));
    chmodSync(home.path('run'), 0o755);
    await expectRefusal(home, [], 'it is open to others');
  });

  homeTest('if it is a symlink', async (home) => {
    mkdirSync(home.path('real'), { mode: 0o700 });
    symlinkSync(home.path('real'), home.path('run'));
    await expectRefusal(home, ['status'], 'it is a symlink');
  });

  homeTest("if it is another user's", async (home) => {
    const isRoot = process.getuid!() === 0;
    mkdirSync(home.path('theirs'), { mode: 0o700 });
    if (isRoot) chownSync(home.path('theirs'), 12345, 12345);
    await expectRefusal(home, [], 'another user owns it', {
      FTOGGLE_RUNTIME_DIR: isRoot ? home.path('theirs') : '/usr',
    });
  });

  homeTest('if it cannot be made or is too deep for a socket', async (home) => {
    await expectRefusal(home, [], 'not a directory', { FTOGGLE_RUNTIME_DIR: home.path('.bashrc/run') });
    await expectRefusal(home, [], 'too long', { FTOGGLE_RUNTIME_DIR: home.path('x'.repeat(120)) });
  });
});

describe('a server that hangs up midway through its answer', () => {
  /** One that ends in order removes its socket first, and one that dies cannot. */
  async function serveHalf(home: Home, ending: 'dies' | 'ends in order') {
    const path = home.path('run/default.sock');
    const server = createServer((socket) =>
      socket.once('data', () => {
        if (ending === 'ends in order') rmSync(path);
        socket.end('{"v":1,"type":"output","bytes":"half"}\n');
      }),
    );
    mkdirSync(home.path('run'), { mode: 0o700 });
    home.cleanups.push(() => server.close());
    await new Promise<void>((done) => server.listen(path, done));
  }

  for (const [ending, args, reason] of [
    ['dies', ['send', 'x'], 'the server died before it answered'],
    ['dies', ['capture'], 'the server died before it answered'],
    ['dies', ['hide'], 'the server died before it answered'],
    ['ends in order', ['send', 'x'], 'is not running'],
    ['ends in order', ['capture'], 'is not running'],
  ] as const) {
    homeTest(`fails ${args[0]} if it ${ending}`, async (home) => {
      await serveHalf(home, ending);
      await expectRefusal(home, [...args], reason);
    });
  }

  for (const [ending, command, stdout] of [
    ['dies', 'kill', ''],
    ['dies', 'list', ''],
    ['dies', 'status', 'not running\n'],
    ['ends in order', 'kill', ''],
    ['ends in order', 'list', ''],
    ['ends in order', 'status', 'not running\n'],
    ['ends in order', 'hide', ''],
  ] as const) {
    homeTest(`does not fail ${command} if it ${ending}`, async (home) => {
      await serveHalf(home, ending);
      expect(await home.ftoggle(command)).toEqual({ status: 0, stdout, stderr: '' });
    });
  }
});

import { spawn } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { type Home } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { isAlive, peakMegabytes } from '../../scripts/rig/processes';
import { childrenOf } from '../../src/system/proc';
import { homeTest } from '../support/home-test';
import { Terminal } from '../support/terminal';

/** Sends raw bytes to the server, and returns its first line. */
function tell(home: Home, bytes: string) {
  return new Promise<string>((done) => {
    const socket = connect(home.path('run/default.sock'), () => socket.write(bytes));
    socket
      .on('error', () => undefined)
      .once('data', (line) => {
        socket.destroy();
        done(line.toString());
      });
  });
}

describe('the lock', () => {
  homeTest(
    'is recovered when it is corrupt or its PID is reused, and no stranger is signalled',
    async (home) => {
      const stranger = spawn('sleep', ['100']);
      home.cleanups.push(() => stranger.kill());
      mkdirSync(home.path('run'), { mode: 0o700 });
      const term = await Terminal.start(home);
      for (const content of ['\0junk', `${stranger.pid}\n`]) {
        home.write('run/default.pid', content);
        home.write('run/default.sock', '');
        // A holder with the stranger's PID, which started at another time.
        home.write(`run/default.lock/${stranger.pid}-1`, '');
        expect((await home.status()).running).toBe(false);
        await home.ftoggle('kill');
        await term.open();
        expect(Number(home.read('run/default.pid'))).toBe((await home.status()).pid);
        await home.ftoggle('kill');
        await term.seeNoWindow();
      }
      expect(isAlive(stranger.pid!)).toBe(true);
    },
  );

  homeTest('comes back, with the same shell, when the runtime folder is deleted', async (home) => {
    const term = await Terminal.wrapped(home);
    await term.open(F12);
    await term.run('kept=yes');
    const { pid } = await home.status();
    await term.hide();
    rmSync(home.path('run'), { recursive: true });
    expect((await home.status()).pid).toBe(pid);
    await term.open('ftoggle\r');
    await term.enter('echo kept=$kept');
    await term.seeInside('kept=yes\n');
    expect(Number(home.read('run/default.pid'))).toBe(pid);
  });

  homeTest('lets one server start when toggles race', async (home) => {
    home.script('once', 'echo $PPID >> starts; echo up; cat');
    const terms = Array.from({ length: 5 }, () => new Terminal(home, { command: ['ftoggle', '--', 'once'] }));
    await eventually(() => expect(terms.filter((term) => term.exit?.exitCode === 0)).toHaveLength(4));
    await terms.find((term) => !term.exit)!.seeInside('up');
    expect(home.read('starts')).toBe(home.read('run/default.pid'));
  });
});

describe('in a flood', () => {
  const COUNT = 'i=0; while :; do seq 20000; echo $((i += 1)) > count; done';

  const STALLS: Record<string, (term: Terminal) => unknown> = {
    'a stalled terminal': (term) => term.pty.pause(),
    'a stopped client': ({ pty: { pid } }) => process.kill(childrenOf(pid)[0], 'SIGSTOP'),
  };
  for (const [what, stall] of Object.entries(STALLS)) {
    homeTest(`${what} holds up neither the job nor another terminal`, async (home) => {
      const [first, second] = [await Terminal.opened(home), await Terminal.start(home)];
      await first.enter(COUNT);
      await first.seeInside(/\d+\n\d+/);
      stall(first);
      const stalledAt = Number(home.read('count'));
      await eventually(() => expect(Number(home.read('count'))).toBeGreaterThan(stalledAt + 60));
      await second.enter('ftoggle');
      await second.seeWindow();
      // bash's loop goes on if Ctrl+C comes just as a seq has ended.
      await eventually(async () => {
        await second.send('\x03');
        expect(await second.inside()).toMatch(/^\$$/m);
      });
      expect(peakMegabytes((await home.status()).pid)).toBeLessThan(200);
      first.pty.resume();
      await first.seeState({ type: 'normal', mouseTrackingMode: 'none' });
    });
  }

  for (const [what, line] of [
    ['one endless line', 'x'.repeat(50)],
    ['an endless string', '\x1b]52;c;'.padEnd(2 ** 22, 'A')],
    [
      'links',
      Array.from({ length: 70 }, (_, n) => `\x1b]8;;http://example.com/${'x'.repeat(200)}${n}\x07a`).join(''),
    ],
    ['styled marks', `\x1b[4:3;58;5;1me${'\u0301'.repeat(20)}`],
    ['unread queries', '\x1b[c\x1b]11;?\x07\x07\x1b]9;hi\x07'],
  ]) {
    homeTest(`of ${what} the server stays under 200 MB and the key works`, async (home) => {
      home.write('flood', line.repeat(Math.ceil(2 ** 22 / Buffer.byteLength(line))));
      const term = await Terminal.opened(home, { columns: 160, rows: 50 });
      await term.enter('stty -echo; i=0; while :; do cat flood; echo $((i += 1)) > count; done');
      await eventually(() => expect(Number(home.read('count'))).toBeGreaterThan(1));
      await term.hide();
      await eventually(() => expect(Number(home.read('count'))).toBeGreaterThan(12), 90_000);
      expect(peakMegabytes((await home.status()).pid)).toBeLessThan(200);
    });
  }
});

homeTest("an old window's shell reaches a new login's SSH agent", async (home) => {
  for (const agent of ['old', 'new']) home.write(agent, '');
  const first = await Terminal.opened(home, { env: { SSH_AUTH_SOCK: home.path('old') } });
  await first.run('printf %s "$SSH_AUTH_SOCK" > link');
  expect(realpathSync(home.read('link'))).toBe(home.path('old'));
  await first.close();
  await Terminal.opened(home, { env: { SSH_AUTH_SOCK: home.path('new') } });
  expect(realpathSync(home.read('link'))).toBe(home.path('new'));
});

homeTest('showing from another directory types nothing, and nothing typed is on disk', async (home) => {
  const term = await Terminal.opened(home);
  await term.record();
  await term.hide();
  await term.enter('cd /; ftoggle --cwd /usr');
  await term.seeWindow();
  await term.send('secret');
  await term.expectInput('secret');
  const files = readdirSync(home.dir, { recursive: true, withFileTypes: true }).filter((each) =>
    each.isFile(),
  );
  const holding = files.filter((file) =>
    readFileSync(`${file.parentPath}/${file.name}`, 'utf8').includes('secret'),
  );
  expect(holding.map((file) => file.name)).toEqual(['got']);
});

homeTest('another version, junk and an oversized message are refused, and the shell lives', async (home) => {
  const term = await Terminal.opened(home);
  expect(await tell(home, '{"v":999,"type":"open"}\n')).toMatch(/another version of ftoggle.*ftoggle kill/);
  expect(await tell(home, '{"v":999,"type":"status"}\n')).toContain('"visible":true');
  expect(await tell(home, '\0junk\n')).toContain('not understood');
  expect(await tell(home, 'x'.repeat(5 * 2 ** 20))).toContain('the limit is 4 MB');
  await term.run('true');
});

/** Stopped servers, tight limits, floods and lost files cost nobody a shell or a terminal. */

import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, readlinkSync, rmSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { type Home, ROOT } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { peakMegabytes } from '../../scripts/rig/processes';
import { ifPresent } from '../../src/system/attempt';
import { processInfo } from '../../src/system/proc';
import { homeTest, needing } from '../support/home-test';
import { waitFor } from '../support/shell';
import { Terminal } from '../support/terminal';

const lendScript = (home: Home) => eventually(() => expect(home.has('run/default.lend')).toBe(true));

/** Stops the server as it sleeps, since a write that has begun cannot be called back. Returns what wakes it. */
async function stop(home: Home, pid: number) {
  const state = () => processInfo(pid)?.state;
  await eventually(() => {
    expect(state()).toBe('S');
    process.kill(pid, 'SIGSTOP');
  });
  await eventually(() => expect(state()).toBe('T'));
  const wake = () => ifPresent(() => process.kill(pid, 'SIGCONT'));
  home.cleanups.push(wake);
  return wake;
}

const stopServer = async (home: Home) => stop(home, (await home.status()).pid);

async function warmUp(home: Home, term: Terminal) {
  await term.open(F12);
  await lendScript(home);
  await term.hide();
  await term.run('true');
}

/** Once the shell has its terminal back, wakes the server, and sees that it neither writes nor changes a setting. */
async function expectQuietWaking(home: Home, term: Terminal, wake: () => void) {
  await term.seeState({ type: 'normal', mouseTrackingMode: 'none' });
  await term.enter('stty -g > before; echo wait""ing; cat > typed; stty -g > after');
  await term.see('waiting');
  const drawn = term.output.length;
  wake();
  await eventually(async () => expect((await home.status()).visible).toBe(false));
  await term.send('mine\r\x04');
  await eventually(() => expect(home.read('after')).toBe(home.read('before')));
  expect(home.read('typed')).toBe('mine\n');
  await term.see(/^mine$/m);
  expect(term.output.slice(drawn)).toMatch(/^\s*mine/);
}

describe('a stopped server', () => {
  for (const shell of ['bash', 'zsh', 'fish']) {
    needing(shell)(`gives the terminal back to ${shell}, and leaves it alone on waking`, async (home) => {
      home.init(shell);
      const term = await Terminal.start(home, { command: [shell] });
      await warmUp(home, term);
      await term.open(F12);
      await term.enter("sh -c 'while sleep .01; do echo y; done'");
      await term.seeInside('y\ny');
      await expectQuietWaking(home, term, await stopServer(home));
    });
  }

  const SHOW: Record<string, (home: Home) => Promise<Terminal>> = {
    'the command': (home) => Terminal.opened(home),
    async 'the script'(home) {
      home.init('bash');
      const term = await Terminal.start(home);
      await warmUp(home, term);
      await term.open(F12);
      return term;
    },
  };

  for (const [lender, what, command] of [
    ['the script', 'an echo and a bell', String.raw`printf 'x\a'`],
    ['the script', "its shell's end", 'exit 0'],
    ['the command', 'a change of modes', String.raw`printf '\e[?1h\e[?1003hx'`],
  ]) {
    homeTest(`that wakes to ${what} leaves the terminal of ${lender} alone`, async (home) => {
      const term = await SHOW[lender](home);
      await term.enter(`stty -echo; touch ready; read; touch read; ${waitFor('go')}; ${command}`);
      await eventually(() => expect(home.has('ready')).toBe(true));
      await term.send('\r');
      await eventually(() => expect(home.has('read')).toBe(true));
      const wake = await stopServer(home);
      home.write('go', '');
      await expectQuietWaking(home, term, wake);
    });
  }

  homeTest('that wakes to a heap of backdrops leaves the terminal of the wrapper alone', async (home) => {
    const term = await Terminal.wrapped(home);
    await term.enter(
      'until [ -e go ]; do seq -s " " $((i += 1)) $((i + 600)); sleep .02; done; echo stop""ped',
    );
    await term.open(F12);
    const wake = await stopServer(home);
    await term.seeState({ type: 'normal', mouseTrackingMode: 'none' });
    home.write('go', '');
    await term.see('stopped');
    await expectQuietWaking(home, term, wake);
  });

  homeTest('leaves the shell what was typed ahead for it', async (home) => {
    const term = await SHOW['the script'](home);
    const wake = await stopServer(home);
    // A key for the frozen window makes the terminal the first thing that the server finds ready.
    await term.send(' ');
    await term.seeState({ type: 'normal', mouseTrackingMode: 'none' });
    await term.enter(`echo wait""ing; ${waitFor('go')}`);
    await term.see('waiting');
    await term.enter('echo "[$FTOGGLE_WINDOW]" > who');
    await term.see('> who');
    wake();
    await eventually(async () => expect((await home.status()).visible).toBe(false));
    home.write('go', '');
    await eventually(() => expect(home.read('who')).toBe('[]\n'));
  });

  homeTest(
    'that wakes in time keeps the terminal, and a paste that was arriving stays whole',
    async (home) => {
      const term = await Terminal.opened(home);
      await term.record('\x1b[?2004h');
      const { pid } = await home.status();
      await term.send('\x1b[200~one\r');
      await term.expectInput('\x1b[200~one\r');
      const wake = await stop(home, pid);
      await term.send('two\r\x1b[201~');
      // The stall itself: longer than the server's lease, and shorter than the lender's heartbeat.
      await home.run('sleep', ['4.1']);
      wake();
      await term.expectInput('\x1b[200~one\rtwo\r\x1b[201~');
    },
  );

  homeTest('that was waiting for late answers reads no more on waking', async (home) => {
    home.init('bash');
    const term = await Terminal.start(home);
    await warmUp(home, term);
    term.withheld = [];
    await term.open(F12);
    await term.send(F12);
    await term.seeNoWindow();
    const wake = await stopServer(home);
    await expectQuietWaking(home, term, wake);
  });

  for (const lender of ['the command', 'the script']) {
    needing('tmux')(`closes the popup that ${lender} lent`, async (home) => {
      home.write('tmux.conf', `set -g default-command bash\n${(await home.ftoggle('init', 'tmux')).stdout}`);
      const term = await Terminal.start(home, {
        command: ['tmux', '-S', home.tmux().socket, '-f', 'tmux.conf'],
      });
      if (lender === 'the script') await warmUp(home, term);
      await term.open(F12);
      await stopServer(home);
      await term.seeNoWindow();
      await term.seeOutput('the server does not answer');
    });
  }

  for (const flags of ['', '--wrap']) {
    homeTest(`does not show later for a key pressed meanwhile, with init ${flags}`, async (home) => {
      home.init('bash', flags);
      const term = await Terminal.start(home);
      await warmUp(home, term);
      const wake = await stopServer(home);
      await term.send(F12);
      await term.see('ftoggle: the server does not answer');
      const drawn = term.output.length;
      wake();
      expect((await home.status()).visible).toBe(false);
      await term.run('true');
      expect(term.output.slice(drawn)).not.toContain('\x1b[?1049h');
    });
  }

  homeTest('whose files are gone is not replaced, and can be killed', async (home) => {
    await Terminal.opened(home);
    const { pid } = await home.status();
    process.kill(pid, 'SIGSTOP');
    rmSync(home.path('run'), { recursive: true });
    expect((await home.ftoggle('show')).stderr).toContain('the server does not answer');
    expect((await home.ftoggle('kill')).status).toBe(0);
    await eventually(async () => expect((await home.status()).running).toBe(false));
  });
});

homeTest('a hotkey leaves no process behind', async (home) => {
  home.init('bash');
  const term = await Terminal.start(home);
  await warmUp(home, term);
  const inSession = () => execFileSync('ps', ['-o', 'comm=', '-s', `${term.pty.pid}`], { encoding: 'utf8' });
  await term.open(F12);
  await eventually(() => expect(inSession()).toContain('sleep'));
  await term.hide();
  await eventually(() => expect(inSession()).toBe('bash\n'), 3000);
});

describe.each([
  ['the rc line', 'eval "$(ftoggle init bash --wrap)"'],
  ['saved init output of the first release', `. ${ROOT}/test/fixtures/init-0.1.0.bash`],
])('%s', (_, line) => {
  homeTest('leaves a shell on a sane terminal under any limit', async (home) => {
    home.addToRc('bash', line);
    const descriptors = [16, 18, 20, 22, 24, 26, 32, 40, 44, 48].map((count) => `-n ${count}`);
    for (const limit of [...descriptors, '-v 300000', '-v 1200000', '-d 100000', '-s 200', '-f 0', '-t 2']) {
      const term = await Terminal.start(home, { command: ['bash', '-c', `ulimit -c 0 ${limit}; exec bash`] });
      await term.enter('stty -a | grep -c " icanon .* echo "');
      await term.see(/^1\n\$$/m);
      await term.close();
    }
  });
});

describe('a covered flood of links', () => {
  const links = (length: number) =>
    Array.from({ length: 70 }, (_, n) => `\x1b]8;;http://example.com/${'x'.repeat(length)}${n}\x07a`).join(
      '',
    );

  for (const [what, text, env] of [
    ['leaves the wrapper under 200 MB', links(200).repeat(250), {}],
    ['does so on the alternate screen too', `\x1b[?1049h${links(4000).repeat(15)}`, {}],
    [
      'is not ended by a small heap in NODE_OPTIONS',
      links(200).repeat(250),
      { NODE_OPTIONS: '--max-old-space-size=20' },
    ],
  ] as const) {
    homeTest(what, async (home) => {
      home.write('flood', text);
      const term = await Terminal.wrapped(home, { columns: 160, rows: 50, env });
      await term.enter(
        `echo $PPID > wrapper; ${waitFor('go')}; for i in {1..20}; do cat flood; done; touch end`,
      );
      await term.open(F12);
      home.write('go', '');
      await eventually(() => expect(home.has('end')).toBe(true), 90_000);
      for (const pid of [Number(home.read('wrapper')), (await home.status()).pid])
        expect(peakMegabytes(pid)).toBeLessThan(200);
    });
  }
});

async function freePort() {
  const server = createServer();
  await new Promise<void>((done) => server.listen(0, '127.0.0.1', done));
  const { port } = server.address() as AddressInfo;
  await new Promise((done) => server.close(done));
  return port;
}

const isListening = (port: number) =>
  new Promise((done) => {
    const socket = connect(port, '127.0.0.1').on('error', () => done(false));
    socket.on('connect', () => done(socket.destroy() && true));
  });

for (const command of ['ftoggle wrap', 'bash']) {
  homeTest(`NODE_OPTIONS reaches programs, and leaves no debugger open under ${command}`, async (home) => {
    const port = await freePort();
    const NODE_OPTIONS = `--inspect=127.0.0.1:${port}`;
    const term = await Terminal.start(home, { command: command.split(' '), env: { NODE_OPTIONS } });
    await term.run('cd /usr; env | grep NODE_OPTIONS > ~/below');
    await eventually(() => expect(readlinkSync(`/proc/${term.pty.pid}/cwd`)).toBe('/usr'));
    await term.open();
    await term.run('env | grep NODE_OPTIONS > ~/above');
    expect([home.read('below'), home.read('above')]).toEqual(Array(2).fill(`NODE_OPTIONS=${NODE_OPTIONS}\n`));
    expect(await isListening(port)).toBe(false);
  });
}

homeTest('send keeps bytes that are not UTF-8', async (home) => {
  const term = await Terminal.opened(home);
  await term.record();
  await home.run('bash', [
    '-c',
    String.raw`ftoggle send $'caf\xe9 \xef\xbf\xbd \xf0\x9f\x92\x80 \xff\xe6\xbc'`,
  ]);
  await eventually(() =>
    expect(home.read('got', 'latin1')).toBe('caf\xe9 \xef\xbf\xbd \xf0\x9f\x92\x80 \xff\xe6\xbc'),
  );
});

homeTest("any of the hotkey's files returns after it is removed, at no cost in descriptors", async (home) => {
  home.init('bash');
  const term = await Terminal.start(home);
  await warmUp(home, term);
  const { pid } = await home.status();
  const fifos = () =>
    readdirSync(`/proc/${pid}/fd`).filter((fd) => /\.(up|down)/.test(readlinkSync(`/proc/${pid}/fd/${fd}`)));
  for (const file of ['run/default.lend', 'run/default.0.up', 'run/default.2.down']) {
    rmSync(home.path(file));
    await warmUp(home, term);
    await eventually(() => expect(home.has(file)).toBe(true));
    await eventually(() => expect(fifos()).toHaveLength(6));
  }
});

homeTest('a write that fails, as on a full disk, leaves no draft', async (home) => {
  const term = await Terminal.start(home, { columns: 200 });
  await term.enter('(ulimit -f 0; ftoggle)');
  await term.see('ftoggle: cannot start the server: ');
  expect(readdirSync(home.path('run'))).toEqual([]);
  await term.open();
  const { pid } = await home.status();
  execFileSync('prlimit', [`--pid=${pid}`, '--fsize=0']);
  await home.ftoggle('show', '--width', '50');
  await home.ftoggle('hide');
  expect(readdirSync(home.path('.local/state/ftoggle'))).toEqual([]);
});

homeTest('a FIFO in place of the remembered geometry holds nothing up', async (home) => {
  mkdirSync(home.path('.local/state/ftoggle'), { recursive: true });
  execFileSync('mkfifo', [home.path('.local/state/ftoggle/default.json')]);
  expect(await (await Terminal.start(home)).open()).toMatchObject({ width: 80 });
});

homeTest('an older wrapper is told of a running shell only if there is one', async (home) => {
  const refusal = () =>
    new Promise<string>((done) => {
      const socket = connect(home.path('run/default.sock'), () => socket.write('{"v":0,"type":"open"}\n'));
      socket.once('data', (line) => done(JSON.parse(String(line)).text));
    });
  void home.ftoggle('--serve', 'default');
  await eventually(() => expect(home.has('run/default.sock')).toBe(true));
  expect(await refusal()).toMatch(/upgraded.*use a new terminal$/);
  await Terminal.opened(home);
  expect(await refusal()).toMatch(/upgraded.*shell is still running$/);
});

homeTest('the log has events and errors, and neither keys nor screen text', async (home) => {
  home.write('.local/state/ftoggle/default.json', 'secret, and not JSON');
  const term = await Terminal.wrapped(home, { env: { FTOGGLE_LOG: 'log' } });
  await term.run('echo secret > $FTOGGLE_KEYS; cd /');
  await term.open(F12);
  await term.run(String.raw`printf '\e]2;secret\a'; echo secret`);
  await home.ftoggle('send', 'secret');
  await term.hide();
  await home.ftoggle('kill');
  await eventually(() =>
    expect(home.read('log')).toMatch(
      /wrapper starts[^]*default listens[^]*default shows[^]*default leaves[^]*default ends/,
    ),
  );
  expect(home.read('log')).toMatch(/^\S+Z \[\d+\] cannot read the remembered geometry: SyntaxError at /m);
  expect(readFileSync(home.path('log'), 'utf8')).not.toContain('secret');
});

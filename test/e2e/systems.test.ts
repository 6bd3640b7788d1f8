/** What differs between systems and between Nodes. One that ftoggle cannot work on is refused by name. */

import { copyFileSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { type Home, ROOT } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { peakMegabytes } from '../../scripts/rig/processes';
import { CORNER, Wire } from '../../scripts/rig/wire';
import { homeTest, lacking } from '../support/home-test';
import { Terminal } from '../support/terminal';

/** The variables that make Node run this code first. */
function preloading(home: Home, code: string) {
  home.write('preload.js', code);
  return { NODE_OPTIONS: `--require ${home.path('preload.js')}` };
}

const pretending = (object: string, field: string, value: string) => (home: Home) =>
  preloading(home, `Object.defineProperty(${object}, '${field}', { value: '${value}' })`);

/** Loads a harmless library under the name of musl's loader. */
function likeMusl(home: Home) {
  const libc = /\S+\/libc\.so\.6$/m.exec(readFileSync('/proc/self/maps', 'utf8'))![0];
  copyFileSync(libc.replace('libc.so.6', 'libanl.so.1'), home.path('ld-musl-x86_64.so.1'));
  return { LD_PRELOAD: home.path('ld-musl-x86_64.so.1') };
}

const SCRIPT = join(ROOT, 'bin/ftoggle');

for (const [system, imitate, reason] of [
  ['Node 18', pretending('process.versions', 'node', '18.20.4'), /Node 20 or later is needed.* 18\.20\.4/],
  ['macOS', pretending('process', 'platform', 'darwin'), /Linux or WSL is needed, and this is darwin/],
  ['32-bit ARM', pretending('process', 'arch', 'arm'), /x64 or arm64 processor is needed.* arm$/m],
  ['musl', likeMusl, /glibc is needed, and this one has musl/],
] as const) {
  homeTest(`on ${system}, setup changes nothing, and doctor says why`, async (home) => {
    const before = home.read('.bashrc');
    const setup = await home.run(SCRIPT, ['setup'], imitate(home));
    expect(setup).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(reason) });
    expect([home.read('.bashrc'), home.has('.local/share/ftoggle')]).toEqual([before, false]);
    const doctor = await home.run(SCRIPT, ['doctor'], imitate(home));
    expect([doctor.status, doctor.stdout + doctor.stderr]).toEqual([1, expect.stringMatching(reason)]);
  });
}

homeTest('on musl, each way to a window says why there is none, and setup can be undone', async (home) => {
  const before = home.read('.bashrc');
  await home.ftoggle('setup');
  const term = await Terminal.start(home, { env: likeMusl(home), columns: 120 });
  for (const command of ['ftoggle', 'ftoggle wrap', 'ftoggle run -- true']) {
    await term.enter(`clear; ${command}; echo "${command}: $?"`);
    await term.see(new RegExp(`has musl.*\n${command}: 1`));
  }
  await term.run('ftoggle setup --undo');
  expect(home.read('.bashrc')).toBe(before);
});

homeTest('doctor starts a program on a pty', async (home) => {
  expect((await home.ftoggle('doctor')).stdout).toMatch(/^ok +pty/m);
});

const asRoot = process.getuid!() === 0 ? homeTest : lacking('to run it, be root');

asRoot('doctor finds that no pty can be made', async (home) => {
  const withoutPtys = 'mount -t tmpfs none /dev/pts && exec ftoggle doctor';
  const { status, stdout } = await home.run('unshare', ['--mount', 'sh', '-c', withoutPtys]);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/^fault +pty +cannot start a program on a/m)]);
});

const PRINT_SIZE = String.raw`-e 'ioctl STDIN, 0x5413, $s = "\0" x 8; print join(" ", unpack "S4", $s), "\n"'`;

asRoot('without stty, Perl and mkfifo, the wrapper, sizes in pixels and hotkeys all work', async (home) => {
  const hide = 'for tool in stty perl mkfifo; do mount --bind /dev/null "$(command -v $tool)"; done';
  const script = `cp "$(command -v perl)" size; read -r go; ${hide}; exec ftoggle wrap`;
  const term = await Terminal.start(home, {
    command: ['unshare', '--mount', 'bash', '-c', `echo '$ '; ${script}`],
  });
  term.pty.resize(100, 30, { width: 1000, height: 600 });
  // The size is right from the shell's first command.
  home.addToRc('bash', `~/size ${PRINT_SIZE}`);
  await term.enter('');
  await term.see('30 100 1000 600');
  await term.open(F12);
  await term.enter(`until ~/size ${PRINT_SIZE} | grep 780; do sleep .05; done`);
  await term.seeInside('22 78 780 440');
  await eventually(() => expect(statSync(home.path('run/default.0.up')).isFIFO()).toBe(true));
  await term.hide();
});

for (const [where, commands] of [
  ['in the window', ['ftoggle 200</dev/null']],
  ['in the shell that setup wraps', ['ftoggle setup bash; bash']],
  ['in a window over a wrapper', ['ftoggle wrap 200</dev/null', 'ftoggle']],
  ['in a wrapper that has started itself again', ['NODE_OPTIONS=--no-warnings ftoggle wrap 200</dev/null']],
  ['that is run inside the window', ['ftoggle', 'ftoggle run -- bash']],
] as const) {
  homeTest(`a program ${where} starts as it would in the terminal`, async (home) => {
    const term = await Terminal.start(home, { env: { ODD: '' } });
    const describeStart = (file: string) =>
      term.run(
        `{ grep -E '^Sig(Ign|Blk)' /proc/self/status; ls /proc/self/fd; printf %s "$ODD"; } > ${file}`,
      );
    await term.run(String.raw`ODD=$'\xff\xfe'`);
    await describeStart('outside');
    for (const [depth, command] of commands.entries()) {
      home.addToRc('bash', `touch started${depth}`);
      await term.enter(command);
      await eventually(() => expect(home.has(`started${depth}`)).toBe(true));
    }
    await describeStart('inside');
    await term.run('echo $FTOGGLE_HOST > host');
    expect(home.read('host')).toMatch(/^\d+\n$/);
    expect(home.read('inside', 'latin1')).toBe(home.read('outside', 'latin1'));
  });
}

describe('a login shell on /dev/ttyN', () => {
  // The pty is mounted over that device, in a namespace of the test's own.
  const LOGIN = 'mount --bind "$(tty)" /dev/tty63 && exec -a -bash bash <>/dev/tty63 >&0 2>&0';

  async function login(home: Home, env: Record<string, string>) {
    await home.ftoggle('setup');
    return Terminal.start(home, { command: ['unshare', '--mount', 'bash', '-c', LOGIN], env });
  }

  asRoot('is wrapped on WSL 1, where every terminal has one', async (home) => {
    const term = await login(home, { WSL_DISTRO_NAME: 'Ubuntu' });
    await term.enter('clear; echo behind$?; cat');
    await term.open(F12);
    await term.see(/^behind0/);
    await term.hide();
  });

  asRoot('is not wrapped elsewhere, as it may start a desktop', async (home) => {
    const term = await login(home, { WSL_DISTRO_NAME: '' });
    await term.enter('echo $FTOGGLE_UNWRAPPED');
    await term.see('it is a login on the console');
  });
});

homeTest("a flood takes neither setup's wrapper nor the server past 200 MB", async (home) => {
  const line = (n: number) =>
    `\x1b[38;2;${n % 255};3;4m${n} 漢字 \x1b]8;;http://x/${n}\x07link\x1b]8;;\x07\n`;
  home.write('flood', Array.from({ length: 400_000 }, (_, n) => line(n)).join(''));
  await home.ftoggle('setup');
  const wire = await Wire.start(home, ['bash']);
  await wire.until('echo $FTOGGLE_HOST > wrapper; cat flood; echo end$?\r', 'end0');
  await wire.until(F12, CORNER);
  wire.send('cat flood; touch printed\r');
  await eventually(() => expect(home.has('printed')).toBe(true), 60_000);
  const peaks = [Number(home.read('wrapper')), (await home.status()).pid].map(peakMegabytes);
  expect(Math.max(...peaks)).toBeLessThan(200);
});

describe('saved bytecode', () => {
  const REPORT = `
    const vm = require('node:vm');
    vm.Script = class extends vm.Script {
      constructor(source, options) {
        super(source, options);
        console.error(!options.cachedData ? 'not offered' : this.cachedDataRejected ? 'rejected' : 'used');
      }
    };`;
  const fate = async (home: Home, code: string) =>
    (await home.run(SCRIPT, ['--version'], preloading(home, REPORT + code))).stderr.trim();

  homeTest('is used by the Node that made it', async (home) => expect(await fate(home, '')).toBe('used'));

  for (const [other, code] of [
    ['release', "Object.defineProperty(process.versions, 'node', { value: '20.99.0' })"],
    ['architecture', "Object.defineProperty(process, 'arch', { value: 'riscv64' })"],
    ['build of that release', "Object.defineProperty(process, 'config', { value: { variables: {} } })"],
  ]) {
    homeTest(`is not offered to another ${other}`, async (home) =>
      expect(await fate(home, code)).toBe('not offered'),
    );
  }
});

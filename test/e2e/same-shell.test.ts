/** The wrapped shell is the one that the terminal would have given, and a new window is as if typed for. */

import { readFileSync, readlinkSync, realpathSync, rmSync } from 'node:fs';
import { type Home, ROOT } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { processIds, processInfo } from '../../src/system/proc';
import { refuseConsoleLogin } from '../../src/wrapper/refusals';
import { homeTest, needing } from '../support/home-test';
import { waitFor } from '../support/shell';
import { Terminal } from '../support/terminal';

const SHELLS = ['bash', 'zsh', 'fish'] as const;
type Shell = (typeof SHELLS)[number];

/** Each starts a shell as such a terminal does. Its code hides the injection, reads the user's files, and sets MARKS. */
const INJECTIONS: Record<string, (home: Home) => [Shell, args: string[], env: Record<string, string>]> = {
  'bash --posix with ENV (kitty, Ghostty)'(home) {
    home.write('inject', 'unset ENV; set +o posix; export -n HISTFILE; . ~/.bashrc; export MARKS=on\n');
    return ['bash', ['--posix'], { ENV: home.path('inject') }];
  },
  'bash --init-file (VS Code)'(home) {
    home.write('inject', '[ "$INJECT" ] || return; unset INJECT; . ~/.bash_profile; export MARKS=on\n');
    return ['bash', ['--init-file', home.path('inject')], { INJECT: '1' }];
  },
  'zsh with ZDOTDIR (all three)'(home) {
    home.write('inject/.zshenv', 'unset ZDOTDIR; [[ ! -r ~/.zshenv ]] || . ~/.zshenv; export MARKS=on\n');
    return ['zsh', ['-i'], { ZDOTDIR: home.path('inject') }];
  },
  'fish with XDG_DATA_DIRS (kitty, Ghostty)'(home) {
    home.write('inject/fish/vendor_conf.d/marks.fish', 'set -e XDG_DATA_DIRS; set -gx MARKS on\n');
    return ['fish', [], { XDG_DATA_DIRS: home.path('inject') }];
  },
  'fish --init-command (VS Code)': () => ['fish', ['--init-command', 'set -gx MARKS on'], {}],
};

/** Sets what a helper on the way could lose, and then starts the shell under the name `$0`. */
const ODD_START = String.raw`ulimit -Sn 700; ulimit -Sc 123; umask 027; stty erase ^H -ixon
export LATIN=$'caf\xe9' PS2=more OLDPWD=/gone; greet() { echo hello; }; export -f greet; exec -a "$0" "$@"`;

/** All that the shell passes on to a program, and how it was itself started. */
async function portrait(home: Home, name: string, command: string[], env: Record<string, string>) {
  home.script(
    'portrait',
    'cat /proc/$PPID/cmdline /proc/self/limits; umask; stty -g; sort -z /proc/$$/environ',
  );
  const term = await Terminal.start(home, { command: ['bash', '-c', ODD_START, name, ...command], env });
  await term.run('~/bin/portrait > ~/portrait');
  const entries = home.read('portrait', 'latin1').split('\0');
  const isOurs = (entry: string) => /^FTOGGLE_(HOST|KEYS|VARIABLES|PTY|ENVIRONMENT)=/.test(entry);
  return { isWrapped: entries.some(isOurs), entries: entries.filter((entry) => !isOurs(entry)) };
}

for (const [terminal, inject] of Object.entries(INJECTIONS)) {
  for (const way of ['setup', 'the eval line']) {
    needing(terminal.split(' ')[0])(
      `${terminal} gets the same shell by ${way}, login or not`,
      async (home) => {
        const [shell, args, env] = inject(home);
        home.addToRc(shell, shell === 'fish' ? 'set -x PATH $PATH /mine' : 'export PATH=$PATH:/mine');
        // A login shell resets PATH.
        home.addToRc(shell, shell === 'fish' ? '' : `PATH=${home.path('bin')}:$PATH`);
        const names = args.includes('--init-file') ? [shell] : [shell, `-${shell}`];
        const portraits = async () => {
          const all = [];
          for (const name of names) all.push(await portrait(home, name, [shell, ...args], env));
          return all;
        };
        const bare = await portraits();
        if (way === 'setup') await home.ftoggle('setup', shell);
        else home.init(shell, '--wrap');
        expect(bare[0].entries).toEqual(expect.arrayContaining(['MARKS=on', 'LATIN=caf\xe9']));
        expect(await portraits()).toEqual(bare.map(({ entries }) => ({ isWrapped: true, entries })));
      },
    );
  }
}

homeTest("the first release's saved line leaves an injected bash whole, and unwrapped", async (home) => {
  const [shell, args, env] = Object.values(INJECTIONS)[0](home);
  home.addToRc(shell, `. ${ROOT}/test/fixtures/init-0.1.0.bash`);
  const { isWrapped, entries } = await portrait(home, shell, [shell, ...args], env);
  expect([isWrapped, entries.includes('MARKS=on')]).toEqual([false, true]);
});

async function wrapped(home: Home, shell: Shell = 'bash', env = {}) {
  await home.ftoggle('setup', shell);
  return Terminal.start(home, { command: [shell], env });
}

describe.each(SHELLS)('%s', (shell) => {
  needing(shell)(
    "the terminal's own child keeps its name and follows the directory, the status and signals",
    async (home) => {
      const term = await wrapped(home, shell);
      await term.run('cd /usr');
      await eventually(() => expect(readlinkSync(`/proc/${term.pty.pid}/cwd`)).toBe('/usr'));
      const group = processIds().filter((pid) => processInfo(pid)?.group === term.pty.pid);
      const following = () => group.filter((pid) => readlinkSync(`/proc/${pid}/cwd`) === '/usr');
      // All but the supervisor's first process, which only waits.
      await eventually(() => expect(following()).toHaveLength(group.length - 1));
      expect(readFileSync(`/proc/${term.pty.pid}/cmdline`, 'utf8')).toBe(`${shell}\0`);
      term.pty.kill('SIGUSR1');
      await term.enter("exec sh -c 'kill -TERM $$'");
      await eventually(() => expect(term.exit?.signal).toBe(15));
    },
  );

  needing(shell)('closing the terminal ends the shell and its wrapper', async (home) => {
    const term = await wrapped(home, shell);
    await term.run("sh -c 'echo $PPID $FTOGGLE_HOST' > pids");
    await term.close();
    for (const pid of home.read('pids').trim().split(' '))
      await eventually(() => expect(() => readlinkSync(`/proc/${pid}/cwd`)).toThrow());
  });

  needing(shell)('a wrapper that is killed leaves a new shell on a sane terminal', async (home) => {
    const term = await wrapped(home, shell);
    await term.enter(String.raw`printf '\033[?1000h'; sleep .3; kill -KILL $FTOGGLE_HOST`);
    await term.see(/the wrapper ended unexpectedly.*\n\$$/);
    await term.seeState({ mouseTrackingMode: 'none' });
    await term.run('stty -a > settings');
    expect(home.read('settings')).toMatch(/^opost .*\nisig icanon iexten echo /m);
  });

  needing(shell)('a shell that stops itself goes on', async (home) => {
    await (await wrapped(home, shell)).run("sh -c 'kill -STOP $PPID'");
  });

  for (const [when, job] of [
    ['at the prompt', ''],
    ['in a pipeline whose first job has ended', 'true | cat /dev/tty'],
  ]) {
    needing(shell)(`a new window gets the present variables, limits and umask ${when}`, async (home) => {
      const term = await wrapped(home, shell, { GONE: 'no', NODE_OPTIONS: '--max-old-space-size=16' });
      const unset = shell === 'fish' ? 'set -e GONE' : 'unset GONE';
      await term.run(`export VIRTUAL_ENV=/venv; ${unset}; ulimit -Sn 600; ulimit -Ss 4000; umask 077`);
      await term.enter(`echo running; ${job}`);
      await term.see(job ? /^running$/m : /^running\n\$$/m);
      await term.open(F12);
      await term.enter('echo $VIRTUAL_ENV $GONE $NODE_OPTIONS $(ulimit -Sn; ulimit -Ss; umask)');
      await term.seeInside('/venv --max-old-space-size=16 600 4000 0077');
    });
  }

  needing(shell)('asking for the variables keeps the line and the status', async (home) => {
    const term = await wrapped(home, shell);
    await term.enter("sh -c 'exit 7'");
    await term.send(`echo status${shell === 'fish' ? '$status' : '$?'}`);
    await term.see('$ echo status');
    await term.open(F12);
    await term.hide();
    await term.send('\r');
    await term.see(/^status7$/m);
  });
});

homeTest("neither the key nor a resize disturbs bash's wait, its read or its job numbers", async (home) => {
  const term = await wrapped(home);
  await term.enter(`${waitFor('go')} & wait $!; echo waited$?; read -n1 key; echo " read$key"`);
  await term.see(/^\[1\] \d+/m);
  term.resize(90, 30);
  await term.open(F12);
  await term.hide();
  await home.ftoggle('kill');
  home.write('go', '');
  await term.see('waited0');
  await term.open(F12);
  await term.hide();
  await term.send('y');
  await term.see(' ready');
});

needing('zsh')('a zsh that bash runs by exec is set up too, and answers under any options', async (home) => {
  home.addToRc('bash', '[ -n "$FTOGGLE_WINDOW" ] || exec zsh');
  home.addToRc('zsh', 'emulate sh; setopt ignore_close_braces; eval "$(ftoggle init zsh)"');
  await home.ftoggle('setup');
  expect(home.has('.zshenv')).toBe(true);
  const term = await Terminal.start(home);
  await term.run('export MINE=yes');
  await term.open(F12);
  await term.enter('echo mine$MINE');
  await term.seeInside('mineyes');
  expect(term.output).not.toContain('parse error');
});

homeTest("an exported SHELLOPTS does not cost the terminal's settings", async (home) => {
  await home.ftoggle('setup');
  const command = ['sh', '-c', 'stty erase ^H; exec env SHELLOPTS=emacs:monitor:noclobber bash'];
  const term = await Terminal.start(home, { command });
  await term.enter('stty -a');
  await term.see('erase = ^H');
});

describe('one wrapper for each real terminal', () => {
  const wrappers = (home: Home) => home.read('log').match(/wrapper starts/g)?.length;

  for (const [program, command] of [
    ['bash', 'bash'],
    ['script', 'script -q /dev/null'],
    ['screen', 'SCREENDIR=~/screens screen -q'],
    ['vim', "vim -u NONE -c 'set ls=0 ch=1' -c 'terminal ++curwin'"],
    ['env', 'env -u FTOGGLE_HOST script -q /dev/null'],
  ]) {
    needing(program)(`a shell under ${command} gets none, and one key hides what it shows`, async (home) => {
      home.addToRc('bash', 'echo >> ~/shells');
      const term = await wrapped(home, 'bash', { FTOGGLE_LOG: home.path('log') });
      await term.enter(`clear; ${command}`);
      await eventually(() => expect(home.read('shells')).toBe('\n\n'));
      await term.see(/^\$/m);
      await term.open();
      await term.hide();
      await term.enter('exit');
      expect([wrappers(home), (await home.status()).visible]).toEqual([1, false]);
    });
  }

  needing('script')('nor does one inside the window, where the command hides it', async (home) => {
    const term = await wrapped(home, 'bash', { FTOGGLE_LOG: home.path('log') });
    await term.open(F12);
    await term.enter('script -q /dev/null');
    await term.run('true');
    await term.enter('ftoggle');
    await term.seeNoWindow();
    expect(wrappers(home)).toBe(1);
  });

  for (const ending of ['', ' &']) {
    homeTest(`a terminal emulator${ending} started from there gets its own`, async (home) => {
      const pty = `require(${JSON.stringify(`${ROOT}/node_modules/node-pty`)})`;
      home.write('emulator.js', `${pty}.spawn('bash', [], {}).onData(() => {})`);
      const term = await wrapped(home, 'bash', { FTOGGLE_LOG: home.path('log') });
      await term.enter(`node emulator.js${ending}`);
      await eventually(() => expect(wrappers(home)).toBe(2));
    });
  }

  homeTest("the key passes on to a window that no socket reaches, as another account's", async (home) => {
    const term = await wrapped(home);
    const elsewhere = { FTOGGLE_RUNTIME_DIR: home.path('elsewhere') };
    home.cleanups.push(() => home.run('ftoggle', ['kill'], elsewhere));
    await term.open('FTOGGLE_RUNTIME_DIR=~/elsewhere ftoggle\r');
    await term.hide();
    expect((await home.status()).running).toBe(false);
    await term.run('true');
    await term.open(F12);
    expect((await home.status()).visible).toBe(true);
  });

  test('a login on the console gets none, so that it can start a desktop', () => {
    expect(() => refuseConsoleLogin('/dev/tty1', '-bash', {})).toThrow('console');
    expect(() => refuseConsoleLogin('/dev/tty1', 'bash', {})).not.toThrow();
    expect(() => refuseConsoleLogin('/dev/pts/1', '-bash', {})).not.toThrow();
  });
});

describe("a login's sockets", () => {
  for (const variable of ['SSH_AUTH_SOCK', 'VSCODE_IPC_HOOK_CLI', 'VSCODE_GIT_IPC_HANDLE', 'WSL_INTEROP']) {
    homeTest(`${variable} follows the newest terminal that has one`, async (home) => {
      const term = await Terminal.start(home);
      for (const [given, reached] of [
        ['first', 'first'],
        ['second', 'second'],
        ['missing', 'second'],
      ]) {
        home.write(reached, '');
        await term.open(`${variable}=~/${given} ftoggle\r`);
        await term.run(`printf %s $${variable} > link`);
        expect(realpathSync(home.read('link'))).toBe(home.path(reached));
        await term.hide();
        await term.run('true');
        rmSync(home.path('first'), { force: true });
      }
    });
  }

  for (const env of [{}, { SSH_AUTH_SOCK: '/gone' }] as Record<string, string>[]) {
    homeTest(`with ${JSON.stringify(env)}, the window's rc file may start its own agent`, async (home) => {
      const term = await Terminal.opened(home, { env });
      await term.enter('echo "[${SSH_AUTH_SOCK-unset}]"');
      await term.seeInside('[unset]');
    });
  }
});

describe('doctor says why a shell is not wrapped', () => {
  const REDIRECT = 'exec 8>&1 >/dev/null';
  for (const [reason, before, after, start] of [
    ['redirected .* instant prompt', REDIRECT, 'exec >&8', 'exec bash'],
    ['it had jobs', 'sleep 30 &', '', 'exec bash'],
    ['TERM was dumb', '', 'TERM=xterm', 'TERM=dumb exec bash'],
    ['limit on cpu time', '', '', 'ulimit -t 100; exec bash'],
    ['ftoggle or Node did not start', 'ulimit -Sv 100000', 'ulimit -Sv unlimited', 'exec bash'],
    ['cannot be read a second time', '', '', "exec bash --init-file <(echo '. ~/.bashrc')"],
  ]) {
    homeTest(reason, async (home) => {
      home.write('saved', (await home.ftoggle('init', 'bash', '--wrap')).stdout);
      home.addToRc('bash', `${before}\n. ~/saved\n${after}`);
      const term = await Terminal.start(home, { command: ['bash', '-c', start] });
      await term.run('ftoggle doctor > report');
      expect(home.read('report')).toMatch(
        new RegExp(`backdrop +blank, because this shell is not wrapped: .*${reason}`),
      );
    });
  }

  homeTest('or that its wrapper has another runtime folder', async (home) => {
    const term = await wrapped(home);
    await term.run('FTOGGLE_RUNTIME_DIR=~/other ftoggle doctor > report');
    expect(home.read('report')).toContain("FTOGGLE_RUNTIME_DIR was set after this shell's wrapper started");
  });
});

describe('a directory whose name is not UTF-8', () => {
  async function start(home: Home, ...flags: string[]) {
    await home.ftoggle('setup', ...flags);
    const term = await Terminal.start(home);
    await term.run(String.raw`mkdir $'caf\xe9'`);
    return term;
  }

  async function seeThatWindowIsThere(term: Terminal) {
    await term.enter(String.raw`[ "$PWD" = ~/$'caf\xe9' ] && [ . -ef "$PWD" ]; echo same$?`);
    await term.seeInside('same0');
  }

  homeTest('is where the key starts a window, and where a new tab would open', async (home) => {
    const term = await start(home);
    await term.run('cd caf*');
    await eventually(() => expect(readlinkSync(`/proc/${term.pty.pid}/cwd`, 'latin1')).toMatch(/caf\xe9$/));
    await term.open(F12);
    await seeThatWindowIsThere(term);
    const { stdout } = await home.ftoggle('list', '--json');
    expect(JSON.parse(stdout)).toMatchObject([{ cwd: home.path('caf\ufffd') }]);
  });

  homeTest('is where the key starts a window over a job that works there', async (home) => {
    const term = await start(home);
    await term.enter('env -C caf* sh -c "echo working; exec sleep 100"');
    await term.see(/^working/m);
    await term.open(F12);
    await seeThatWindowIsThere(term);
  });

  for (const line of ['cd caf*; ftoggle', 'ftoggle --cwd caf*', 'ftoggle run --cwd caf* -- bash']) {
    homeTest(`is where a window starts after ${line}`, async (home) => {
      const term = await start(home, '--no-wrap');
      await term.open(`${line}\r`);
      await seeThatWindowIsThere(term);
    });
  }

  homeTest('can hold the program to run', async (home) => {
    home.script('mine', 'echo found; read -r line');
    const term = await start(home, '--no-wrap');
    await term.enter('mv bin/mine caf*; cd caf*; ftoggle run -- ./mine');
    await term.seeInside('found');
  });
});

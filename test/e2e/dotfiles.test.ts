/** People's own start-up files and habits are unharmed, and `setup` works or says that it did not. */

import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  copyFileSync,
  cpSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { join } from 'node:path';
import { type Home, ROOT } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { isAlive } from '../../scripts/rig/processes';
import { directoryOf } from '../../src/system/proc';
import { findProgram } from '../../src/system/spawn';
import { homeTest, needing } from '../support/home-test';
import { NOBODY, withOtherAccount } from '../support/other-account';
import { saved, ShellUser } from '../support/shells';
import { Terminal } from '../support/terminal';

const FIRST_LINE_FOR_BASH =
  'case $-:$0 in *i*:*bash) [ ! -r "$HOME/.local/share/ftoggle/init.bash" ] || . "$HOME/.local/share/ftoggle/init.bash" ;; esac # ftoggle setup\n';

/** Copies ftoggle and its Node to ~/old, and returns a way to run them. */
function installWithNode(home: Home) {
  for (const part of ['bin', 'build/lib'])
    cpSync(`${ROOT}/${part}`, home.path(`old/${part}`), { recursive: true });
  copyFileSync(process.execPath, home.path('old/bin/node'));
  // Some builds of Node find their libraries there.
  symlinkSync(join(process.execPath, '../../lib'), home.path('old/lib'));
  return (...args: string[]) => home.run(home.path('old/bin/node'), [home.path('old/bin/ftoggle'), ...args]);
}

/** Opens a new window, and sees this value of MINE there. */
async function seeThatWindowGets(term: Terminal, value: string) {
  await term.open(F12);
  await term.enter('echo mine$MINE');
  await term.seeInside(`mine${value}`);
}

/** Ways to get the key in bash. Each runs before the user's own lines are added to the file. */
const WAYS: Record<string, (home: Home) => unknown> = {
  setup: (home) => home.ftoggle('setup'),
  'setup --no-wrap': (home) => home.ftoggle('setup', '--no-wrap'),
  'the eval line': (home) => home.init('bash'),
  "the first form of setup's line": async (home) => {
    await home.ftoggle('setup', '--no-wrap');
    home.write('.bashrc', `${FIRST_LINE_FOR_BASH}PS1='$ '\n`);
  },
};

for (const [way, prepare] of Object.entries(WAYS)) {
  homeTest(`by ${way}, readline starts after the rc file, and the key works`, async (home) => {
    await prepare(home);
    home.write('.inputrc', '"\\e[A": history-search-backward\nset colored-stats on\n');
    home.addToRc('bash', "set -o vi; export LS_COLORS='di=35'; PROMPT_COMMAND=:");
    const term = await Terminal.start(home);
    await term.enter('echo one');
    await term.see(/^one\n\$$/m);
    await term.enter('true two');
    await term.see(/two\n\$$/);
    await term.send('ec\x1b[A');
    await term.see('$ true two\n$ echo one');
    await term.send('\rls ./\t\t');
    await term.seeOutput(/\x1b\[35mbin/);
    await term.open(F12);
  });
}

for (const shell of ['bash', 'old-bash'] as const) {
  needing(shell)(
    `in ${shell} the hook is unseen by $_, $?, a DEBUG trap and the shell's options`,
    async (home) => {
      const user = new ShellUser(home, shell);
      await user.setUp();
      for (const habit of [
        'set -euxa -o noclobber; IFS=,',
        'note() { echo "$BASH_COMMAND" >> ~/commands; }; trap \'note "$_"\' DEBUG',
      ]) {
        home.write(
          '.bashrc',
          `${home.read('.bashrc').split('\n')[0]}\nPS1='$ '\n[ "$FTOGGLE_WINDOW" ] || { ${habit}; }\n`,
        );
        const term = await user.start();
        await term.enter('echo first$?; : >| ~/commands; export MINE=yes; echo word');
        await term.see(/^first0$[^]*^word\n\$$/m);
        await seeThatWindowGets(term, 'yes');
        await term.enter('exit');
        await term.seeNoWindow();
        await term.enter('echo last $_');
        await term.see(/^last word\n\$$/m);
        expect((await term.text()).split(/^first0$/m)[1]).not.toContain('ftoggle');
      }
      expect(home.read('commands')).toBe('export MINE=yes\necho word\necho last $_\n');
    },
  );

  needing(shell)(
    `in ${shell} a window gets exported functions, and nothing of the line being typed`,
    async (home) => {
      const user = new ShellUser(home, shell);
      await user.setUp();
      user.addToRc('[ "$FTOGGLE_WINDOW" ] || { early() { echo one; }; export -f early; }');
      const term = await user.start();
      await term.enter('late() { echo two; }; export -f late; true');
      await term.send('echo half');
      await term.see('$ echo half');
      await term.open(F12);
      await term.run('keep-env env; echo $(early) $(late)');
      await term.seeInside('one two');
      expect(Object.keys(saved(home, 'env')).filter((name) => /^READLINE|^__ftoggle/.test(name))).toEqual([]);
    },
  );

  needing(shell)(
    `in ${shell} the key needs no hook, and a read-only PROMPT_COMMAND is no error`,
    async (home) => {
      const user = new ShellUser(home, shell);
      for (const flags of [['--no-wrap'], []]) {
        await home.ftoggle('setup', ...flags);
        user.addToRc('[ "${PROMPT_COMMAND-}" ] || readonly PROMPT_COMMAND=:');
        const term = await user.start();
        expect(await term.text()).toBe('$');
        await term.open(F12);
      }
    },
  );
}

for (const habit of [
  `set -T; trap 'printf "\\e]0;title\\a"' DEBUG`,
  'echo() { builtin echo said "$@"; }; declare() { :; }',
  'BASH_XTRACEFD=1; set -x',
  'bash_preexec_imported=defined; PROMPT_COMMAND=:',
]) {
  homeTest(`a window gets the variables of a bash that has run ${habit}`, async (home) => {
    await home.ftoggle('setup');
    home.addToRc('bash', `[ "$FTOGGLE_WINDOW" ] || { ${habit}; }`);
    const term = await Terminal.start(home);
    await term.enter('export MINE=yes; printf "%s\\n" exported');
    await term.see(/^exported$[^]*\n\$$/m);
    await seeThatWindowGets(term, 'yes');
  });
}

homeTest("bash's hook leaves the traps as they were", async (home) => {
  await home.ftoggle('setup');
  const term = await Terminal.start(home);
  await term.enter("trap; trap 'echo mine' XFSZ");
  await term.see(/^\$ trap; trap 'echo mine' XFSZ\n\$$/);
  await term.enter('trap');
  await term.see(/XFSZ\n\$ trap\ntrap -- 'echo mine' SIGXFSZ\n\$$/);
});

for (const habit of [':', 'trap : DEBUG']) {
  needing('old-bash')(
    `after ${habit}, a hook that a child shell inherits does nothing there`,
    async (home) => {
      const user = new ShellUser(home, 'old-bash');
      await user.setUp();
      user.addToRc(`export PROMPT_COMMAND=:; ${habit}`);
      home.write('other', "PS1='child '; command_not_found_handle() { echo missing; }\n");
      const term = await user.start();
      await term.enter('bash --rcfile other');
      await term.see(/child$/);
      expect(await term.text()).not.toContain('missing');
    },
  );
}

homeTest('by the hook for ble.sh, a window gets the same variables and functions', async (home) => {
  await home.ftoggle('setup');
  home.addToRc(
    'bash',
    '[ "$FTOGGLE_WINDOW" ] || { BLE_VERSION=0.4; early() { echo one; }; export -f early; }',
  );
  const term = await Terminal.start(home);
  await term.enter('export MINE=three; late() { echo two; }; export -f late');
  await term.enter('echo done');
  await term.see(/^done\n\$$/m);
  await term.open(F12);
  await term.enter('echo $(early) $(late) $MINE');
  await term.seeInside('one two three');
});

homeTest('the key types nothing into a program that bash waits for', async (home) => {
  await home.ftoggle('setup');
  const term = await Terminal.start(home);
  await term.enter(': "$(stty raw -echo; echo reading >&2; head -c 1 > got)"');
  await term.see(/^reading/m);
  await term.open(F12);
  await term.hide();
  await term.send('x');
  await term.expectInput('x');
});

needing('tmux')("a shell on another pty does not write over the wrapped shell's variables", async (home) => {
  await home.ftoggle('setup');
  const tmux = home.tmux();
  const term = await Terminal.start(home);
  await term.run(`export MINE=outer; tmux -S ${tmux.socket} new -d bash`);
  await term.see(/\n\$$/);
  await tmux.run('send-keys', 'export MINE=inner', 'Enter', 'touch ~/typed', 'Enter');
  await eventually(() => expect(home.has('typed')).toBe(true));
  await seeThatWindowGets(term, 'outer');
});

for (const shell of ['bash', 'zsh', 'fish'] as const) {
  needing(shell)(
    `${shell}'s saved output of an earlier release is still asked for its variables`,
    async (home) => {
      home.addToRc(shell, readFileSync(`${ROOT}/test/fixtures/init-with-supervisor.${shell}`, 'utf8'));
      const term = await Terminal.start(home, { command: [shell] });
      await term.enter('export MINE=yes');
      await term.see(/\n\$$/);
      await seeThatWindowGets(term, 'yes');
    },
  );
}

homeTest('sourcing the rc file after setup runs the rest of the line, and binds the key', async (home) => {
  const term = await Terminal.start(home);
  await term.enter(
    'mine=kept; ftoggle setup && . ~/.bashrc && echo "[$mine$FTOGGLE_HOST]" && ftoggle doctor > report',
  );
  await term.see(/^\[kept\]\n\$$/m);
  expect(home.read('report')).toContain('it was in use already');
  await term.open(F12);
});

for (const [file, text] of [
  ['.zprofile', 'export ZDOTDIR=~/zsh\n'],
  ['.zshenv', '. ~/variables\n'],
]) {
  needing('zsh')(`the key works where ZDOTDIR comes by way of ${file}`, async (home) => {
    home.write(file, text);
    home.write('variables', 'export ZDOTDIR=~/zsh\n');
    home.write('zsh/.zshrc', "PS1='$ '\n");
    const start = () => Terminal.start(home, { command: ['zsh', '-l'] });
    const first = await start();
    await first.enter('ftoggle setup');
    await first.see('press F12');
    await (await start()).open(F12);
  });
}

needing('zsh', 'tcsh')(
  'setup serves SHELL and the shell that it is typed in, but not one that runs a script',
  async (home) => {
    home.write('install', 'ftoggle setup\necho installed\n');
    const term = await Terminal.start(home, { command: ['zsh'] });
    await term.enter('tcsh -f install');
    await term.see(/press F12.\ninstalled/);
    expect(['bash', 'zsh', 'tcsh'].map((shell) => home.has(`.local/share/ftoggle/init.${shell}`))).toEqual([
      true,
      true,
      false,
    ]);
  },
);

describe('setup says that the key will not work', () => {
  homeTest('where the shell does not reach the line', async (home) => {
    home.script('bash', 'exec /bin/bash --norc');
    const { status, stdout, stderr } = await home.run('ftoggle', ['setup'], { SHELL: home.path('bin/bash') });
    expect([status, stdout.includes('press')]).toEqual([1, false]);
    expect(stderr).toContain("the key will not work in a new bash: it did not run setup's line");
  });

  homeTest('where the wrapper declines', async (home) => {
    const { status, stderr } = await home.run('bash', ['-c', 'ulimit -t 100; exec ftoggle setup']);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/will not work in a new bash: .*limit on cpu time/),
    ]);
  });

  homeTest('in a nushell that could not parse the line, and changes nothing', async (home) => {
    home.script('nu', 'echo 0.99.1');
    const { status, stderr } = await home.ftoggle('setup', 'nu');
    expect([status, stderr, home.has('.config/nushell')]).toEqual([
      1,
      expect.stringContaining('nu 0.103 or later'),
      false,
    ]);
  });
});

homeTest(
  'a condition around the line survives setup and undo, and the first form is brought up to date',
  async (home) => {
    home.write('.bashrc', `if [ -z "$SSH_TTY" ]; then\n  ${FIRST_LINE_FOR_BASH}fi\nPS1='$ '\n`);
    expect(await home.ftoggle('setup')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('was not tried'),
    });
    const conditional = home.read('.bashrc');
    expect(conditional).toMatch(/^if .*\n {2}case .*__ftoggle_from.*\nfi\n/);
    const remote = await Terminal.start(home, { env: { SSH_TTY: 'yes' } });
    await remote.enter('echo "[$FTOGGLE_HOST]"');
    await remote.see(/^\[\]$/m);
    await home.ftoggle('setup', '--undo');
    expect(await home.run('bash', ['.bashrc'])).toEqual({ status: 0, stdout: '', stderr: '' });
    await home.ftoggle('setup');
    expect(home.read('.bashrc')).toBe(conditional);
  },
);

for (const [shell, isRewritten] of [
  ['old-bash', true],
  ['bash', false],
] as const) {
  needing(shell)(`an upgrade keeps the first form of the line working in ${shell}`, async (home) => {
    const user = new ShellUser(home, shell);
    home.env.SHELL = findProgram(shell, home.env)!;
    await user.setUp();
    const own = "PS1='$ '; PROMPT_COMMAND=:\n";
    home.write('.bashrc', FIRST_LINE_FOR_BASH + own);
    home.write('.profile', `# ${FIRST_LINE_FOR_BASH}`);
    utimesSync(home.path('.local/share/ftoggle/init.bash'), 0, 0);
    const term = await user.start();
    await term.enter('export MINE=yes');
    await term.see(/\n\$$/);
    await seeThatWindowGets(term, 'yes');
    expect(home.read('.bashrc') !== FIRST_LINE_FOR_BASH + own).toBe(isRewritten);
    expect(home.read('.profile')).toBe(`# ${FIRST_LINE_FOR_BASH}`);
    await home.ftoggle('setup', '--undo');
    expect(home.read('.bashrc')).toBe(own);
  });
}

homeTest('setup refuses a HOME whose name is not UTF-8, and makes nothing', async (home) => {
  const script = String.raw`mkdir -p $'homes/caf\xe9'; HOME=$(echo ~/homes/*) ftoggle setup; find homes -mindepth 2`;
  expect(await home.run('bash', ['-c', script])).toMatchObject({
    stdout: '',
    stderr: expect.stringContaining('HOME holds bytes that are not UTF-8'),
  });
});

homeTest('an rc file that starts tmux is pointed out, with the guard to add', async (home) => {
  home.addToRc('bash', '[ -z "$TMUX" ] && exec tmux new -A -s main');
  expect((await home.ftoggle('setup')).stdout).toContain(
    '~/.bashrc:3: this may start tmux in the window too; run it only if [ -z "$FTOGGLE_WINDOW" ]',
  );
});

describe('wrap in an rc file with no condition makes one wrapper', () => {
  async function start(home: Home, shell: string, env = {}, wrappers = 1) {
    const SHELL = findProgram(shell, home.env)!;
    const term = new Terminal(home, {
      command: [shell],
      env: { SHELL, FTOGGLE_LOG: home.path('log'), ...env },
    });
    await term.see(/^(.*[$#])$/m);
    await term.run('echo "$mine,${ENV-none}" > state');
    expect(home.read('log').match(/wrapper starts/g)).toHaveLength(wrappers);
    return term;
  }

  for (const [shell, file, ENV, line] of [
    ['ksh', '.kshrc', undefined, 'exec ftoggle wrap'],
    ['ksh', '.kshrc', undefined, 'true && exec ~/bin/ftoggle wrap --key f2 -- ksh'],
    ['mksh', '.mkshrc', undefined, 'if :; then exec "$HOME/bin/ftoggle" wrap; fi'],
    ['dash', '.shrc', '$HOME/.shrc', 'exec ftoggle wrap'],
  ] as const) {
    needing(shell)(`and ${shell} reads the rest of its file after ${line}`, async (home) => {
      home.write(file, `echo >> ~/reads\n${line}\nmine=set PS1='$ '\n`);
      const term = await start(home, shell, ENV ? { ENV } : {});
      expect([home.read('state'), home.read('reads')]).toEqual([`set,${ENV ?? 'none'}\n`, '\n\n\n']);
      expect(await term.text()).not.toContain('ftoggle');
    });
  }

  needing('ksh')('and a shell goes on past the command without exec', async (home) => {
    home.write('.kshrc', "ftoggle wrap\nmine=set PS1='$ '\n");
    await (await start(home, 'ksh')).see('this shell is wrapped already');
    expect(home.read('state')).toMatch(/^set,/);
  });

  homeTest('and bash starts without that file, and says so', async (home) => {
    home.addToRc('bash', 'echo >> ~/reads; exec ftoggle wrap');
    await (await start(home, 'bash')).see("'exec ftoggle wrap' keeps running");
    expect(home.read('reads')).toBe('\n\n\n');
  });

  homeTest('and an option that differs at each start does not make another', async (home) => {
    home.addToRc('bash', 'echo >> ~/reads; [ $(wc -l < ~/reads) -gt 5 ] || exec ftoggle wrap --name "t$$"');
    await start(home, 'bash');
    expect(home.read('reads')).toBe('\n\n\n');
  });

  homeTest('or three, if more than a number differs at each start', async (home) => {
    home.addToRc('bash', 'export n=x$n; [ ${#n} -gt 8 ] || exec ftoggle wrap --name $n');
    await start(home, 'bash', {}, 3);
  });

  homeTest('and leaves a shell where the launcher is named like a shell', async (home) => {
    home.write('outer', 'ftoggle "$@"; exit');
    home.addToRc('bash', 'echo >> ~/reads; [ $(wc -l < ~/reads) -gt 5 ] || exec bash ~/outer wrap');
    await start(home, 'bash');
  });

  needing('tcsh')('and leaves a shell where exec gives the launcher a process group', async (home) => {
    home.script('outer', 'ftoggle "$@"; exit');
    home.write('.tcshrc', 'exec outer wrap\n');
    const SHELL = findProgram('tcsh', home.env)!;
    await new Terminal(home, { command: ['tcsh'], env: { SHELL } }).see("'exec ftoggle wrap' keeps running");
  });

  needing('tcsh')('and leaves a shell where that launcher catches SIGTERM, as npx does', async (home) => {
    home.script('outer', 'trap : TERM; ftoggle "$@"; exit');
    home.write('.tcshrc', 'exec outer wrap\n');
    const SHELL = findProgram('tcsh', home.env)!;
    await new Terminal(home, { command: ['tcsh'], env: { SHELL } }).see("'exec ftoggle wrap' keeps running");
  });

  homeTest('or three, if each shows a window of a new name', async (home) => {
    const line = '[ $(wc -l < ~/reads) -gt 20 ] || exec ftoggle wrap --show --name w$$';
    home.addToRc('bash', `echo $FTOGGLE_WINDOW >> ~/reads; ${line}`);
    const term = new Terminal(home, { command: ['bash'], columns: 200, rows: 80 });
    await eventually(() => expect(new Set(home.read('reads').match(/w\d+/g)).size).toBeGreaterThan(2));
    await term.enter('touch ~/typed');
    await eventually(() => expect(home.has('typed')).toBe(true));
    const { stdout } = await home.ftoggle('list', '--json');
    expect(JSON.parse(stdout)).toHaveLength(3);
  });

  for (const launchers of [['outer'], ['outer', 'inner']]) {
    homeTest(`and leaves a shell where ${launchers.length} launchers wait for ftoggle`, async (home) => {
      for (const [index, name] of launchers.entries())
        home.script(name, `${launchers[index + 1] ?? 'ftoggle'} "$@"; exit`);
      home.addToRc('bash', 'echo >> ~/reads; [ $(wc -l < ~/reads) -gt 5 ] || exec outer wrap');
      await start(home, 'bash');
      expect(home.read('reads')).toBe('\n\n\n');
    });
  }

  needing('ksh')('and an exit after the command is not reached', async (home) => {
    home.write('.kshrc', 'exec ftoggle wrap\nexit\n');
    await (await start(home, 'ksh')).see("'exec ftoggle wrap' keeps running");
  });
});

homeTest('typed in a wrapped shell, exec of wrap starts that shell as usual', async (home) => {
  await home.ftoggle('setup');
  home.addToRc('bash', 'echo "read${FTOGGLE_RESTARTED:+ again}"');
  const term = await Terminal.start(home);
  await term.enter('exec ftoggle wrap');
  await term.see(/^read again\n\$$/m);
});

for (const command of [
  'ftoggle wrap -- bash -i',
  'ftoggle wrap --name w2 -- bash',
  'exec ftoggle wrap --name other -- bash',
  'exec ftoggle wrap --key f11 --name w1 -- bash',
  "sh -c 'ftoggle wrap; exit'",
]) {
  homeTest(`typed in a shell that wrap started, ${command} makes another wrapper`, async (home) => {
    home.addToRc('bash', 'echo $FTOGGLE_HOST >> ~/hosts');
    const key = command.includes('--key') ? ['--key', 'f10'] : [];
    const name = command.includes('--name') ? ['--name', 'w1'] : [];
    const term = await Terminal.start(home, { command: ['ftoggle', 'wrap', ...key, ...name, '--', 'bash'] });
    await term.enter(command);
    await term.run('true');
    expect(new Set(home.read('hosts').trim().split('\n')).size).toBe(2);
  });
}

for (const [option, first, second] of [
  ['--key', 'alt+1', 'alt+2'],
  ['--width', '50%', '90%'],
] as const) {
  homeTest(`exec of wrap with another number in ${option} makes another wrapper`, async (home) => {
    home.addToRc('bash', 'echo $FTOGGLE_HOST >> ~/hosts');
    const term = await Terminal.start(home, { command: ['ftoggle', 'wrap', option, first] });
    await term.enter(`exec ftoggle wrap ${option} ${second}`);
    await term.run('true');
    expect(new Set(home.read('hosts').trim().split('\n')).size).toBe(2);
  });
}

homeTest('typed in a wrapped shell of any name, wrap starts nothing', async (home) => {
  symlinkSync('/bin/bash', home.path('ion'));
  const term = await Terminal.start(home, { command: ['ftoggle', 'wrap'], env: { SHELL: home.path('ion') } });
  await term.enter('ftoggle wrap');
  await term.see('this shell is wrapped already');
});

needing('xonsh')('xonsh keeps TMOUT through a start that renews its code', async (home) => {
  const user = new ShellUser(home, 'xonsh');
  await user.setUp();
  const supervisor = '.local/share/ftoggle/supervise-xonsh.sh';
  home.write(supervisor, home.read(supervisor).replace('ftoggle_is_stale &&', 'true &&'));
  home.env.TMOUT = '500';
  const term = await user.start();
  await term.enter('printenv TMOUT');
  await term.see(/^500$/m);
});

homeTest('where sh is bash, the supervisor waits past TMOUT', async (home) => {
  await home.ftoggle('setup');
  symlinkSync('/bin/bash', home.path('sh'));
  const code = '.local/share/ftoggle/init.bash';
  home.write(code, home.read(code).replace('__ftoggle_supervisor=(/bin/sh', '__ftoggle_supervisor=(~/sh'));
  home.addToRc('bash', 'given=$TMOUT; unset TMOUT');
  const term = await Terminal.start(home, { env: { TMOUT: '1' } });
  await term.enter('sleep 1.5; echo given$given');
  await term.see(/^\$ sleep .*\ngiven1\n\$$/);
});

homeTest('typed with options in a wrapped shell, wrap still starts a wrapper', async (home) => {
  await home.ftoggle('setup');
  await (await Terminal.start(home)).open('ftoggle wrap --show\r');
});

homeTest(
  'no umask lets others write what setup makes, and a folder that they could write is mended',
  async (home) => {
    mkdirSync(home.path('.local/share/ftoggle'));
    chmodSync(home.path('.local/share/ftoggle'), 0o777);
    await home.run('sh', ['-c', 'umask 0; ftoggle setup bash; XDG_DATA_HOME=~/new/data ftoggle setup fish']);
    const writable = await home.run('find', ['.', '!', '-type', 'l', '-perm', '/022']);
    expect([writable.stdout, home.has('new/data/ftoggle/init.fish')]).toEqual(['', true]);
  },
);

homeTest('a HOME that cannot be written is named as such', async (home) => {
  rmSync(home.path('.local'), { recursive: true });
  home.write('.local', '');
  expect((await home.ftoggle('setup')).stderr).toContain(
    'cannot change ~/.local/share/ftoggle/init.bash: not a directory',
  );
  const { stderr } = await home.run('ftoggle', ['setup'], { HOME: '/sys/kernel' });
  expect(stderr).toMatch(/init.bash: (operation not permitted|permission denied|read-only file system)/);
});

withOtherAccount("root with a user's HOME leaves only files of that user's", async (home) => {
  home.env.FTOGGLE_RUNTIME_DIR = home.path('tmp/of-root');
  const ftoggle = installWithNode(home);
  chmodSync(home.path('old'), 0o700);
  execFileSync('chown', [`${NOBODY}`, home.dir]);
  expect((await ftoggle('setup')).stderr).toContain('HOME belongs to another user, who cannot read');
  execFileSync('chown', ['-hR', `${NOBODY}:${NOBODY}`, home.dir]);
  const ofRoot = async () =>
    (await home.run('find', ['.', '-path', './tmp', '-prune', '-o', '-user', 'root', '-print'])).stdout;
  await ftoggle('setup', 'bash', 'fish', '--no-wrap');
  const code = home.path('.local/share/ftoggle/init.bash');
  const { ino } = statSync(code);
  execFileSync('touch', ['-d', '2001-01-01', code]);
  const term = await Terminal.start(home);
  expect(statSync(code).ino).not.toBe(ino);
  await term.open('ftoggle --width 40\r');
  await home.ftoggle('kill');
  expect(await ofRoot()).toBe('');
});

withOtherAccount("a folder of root's in a user's HOME is named as the cause", async (home) => {
  const ftoggle = installWithNode(home);
  execFileSync('chown', ['-hR', `${NOBODY}:${NOBODY}`, home.dir]);
  execFileSync('install', ['-d', '-o', 'root', '-m', '755', home.path('.local/share')]);
  expect((await ftoggle('setup', 'bash')).stderr).toContain('init.bash: another user owns ~/.local/share');
});

needing('mksh')('setup tries mksh where ENV is a link to its own file', async (home) => {
  home.write('.mkshrc', '');
  symlinkSync('.mkshrc', home.path('.shrc'));
  const { status, stdout } = await home.run('ftoggle', ['setup', 'mksh'], { ENV: home.path('.shrc') });
  expect([status, stdout.includes('not tried')]).toEqual([0, false]);
});

homeTest('a script that leads its terminal is not taken for a shell', async (home) => {
  home.script('install.sh', 'ftoggle setup; read -r line');
  const term = new Terminal(home, { command: ['install.sh'] });
  await term.see('press F12');
  expect(await term.text()).not.toContain('cannot be set up');
});

for (const [what, removed] of [
  ['its Node', 'old/bin/node'],
  ['its Node and its ftoggle', 'old'],
]) {
  homeTest(`an open terminal's key outlives the removal of ${what}`, async (home) => {
    await installWithNode(home)('setup');
    // Only the rc file puts the other ftoggle on PATH.
    home.addToRc('bash', `PATH='${home.env.PATH}'`);
    const term = await Terminal.start(home, { command: ['/bin/bash'], env: { PATH: '/bin' } });
    await term.run(`echo $FTOGGLE_HOST > host; rm -r ~/${removed}`);
    expect(home.read('host')).toMatch(/\d/);
    await term.open(F12);
  });
}

homeTest('Ctrl+C in a slow rc file leaves the key working', async (home) => {
  await home.ftoggle('setup', '--no-wrap');
  home.addToRc('bash', `[ "$FTOGGLE_WINDOW" ] || sh -c 'echo slow; exec sleep 100'`);
  const term = new Terminal(home);
  await term.see('slow');
  await term.send('\x03');
  await term.see(/\$$/);
  await term.open(F12);
});

for (const [way, prepare] of Object.entries(WAYS)) {
  homeTest(
    `by ${way}, hooks that the rc file adds stay, and the key outlasts their replacement`,
    async (home) => {
      await prepare(home);
      const rc = home.read('.bashrc');
      for (const hooks of ["PROMPT_COMMAND+=('touch ~/hooked')", "PROMPT_COMMAND=('touch ~/hooked')"]) {
        home.write('.bashrc', `${rc}[ "$FTOGGLE_WINDOW" ] || ${hooks}\n`);
        for (const command of [['bash'], ['ftoggle', 'wrap']]) {
          const term = await Terminal.start(home, { command });
          await term.run('rm ~/hooked');
          await term.see(/\n\$$/);
          expect(home.has('hooked')).toBe(true);
          await term.open(F12);
        }
      }
      expect((await home.ftoggle('doctor')).stdout.includes("earlier release's line")).toBe(
        way.includes('first form'),
      );
    },
  );
}

needing('ksh', 'mksh')(
  'mksh reads each file once where ENV names another, which ksh shares',
  async (home) => {
    const user = new ShellUser(home, 'mksh');
    user.addToRc('echo mkshrc >> ~/reads');
    home.write('.shrc', 'echo shrc >> ~/reads; . ~/.mkshrc\n');
    await user.setUp();
    home.env.ENV = home.path('.shrc');
    await user.start();
    expect(home.read('reads')).toBe('shrc\nshrc\nmkshrc\n');
    await home.ftoggle('setup', 'mksh', 'ksh');
    home.write('reads', '');
    const term = await user.start();
    await term.enter('export MINE=yes; false | true');
    await term.enter('echo "[${PIPESTATUS[*]}]"');
    await term.see(/\[1 0\]\n\$$/);
    expect(home.read('reads')).toBe('shrc\nmkshrc\n');
    await seeThatWindowGets(term, 'yes');
  },
);

needing('ksh')("ksh's hook keeps the last match", async (home) => {
  const user = new ShellUser(home, 'ksh');
  await user.setUp();
  const term = await user.start();
  await term.enter('[[ abc == a@(b)c ]]');
  await term.enter('echo "[${.sh.match[1]}]"');
  await term.see('[b]');
});

homeTest('setup says so if it serves only one of SHELL and the shell that it is typed in', async (home) => {
  const [bash, dash] = [{ env: { SHELL: '/bin/dash' } }, { command: ['dash'], env: { PS1: '$ ' } }];
  for (const options of [bash, dash]) {
    const term = await Terminal.start(home, options);
    await term.enter('ftoggle setup');
    await term.see("'dash' cannot be set up");
  }
});

homeTest('at an unwrapped prompt too, the key keeps $_ and exports nothing of the line', async (home) => {
  await home.ftoggle('setup', '--no-wrap');
  const term = await Terminal.start(home);
  await term.enter('echo word');
  await term.send('echo last $_');
  await term.see('$ echo last $_');
  await term.open(F12);
  await term.run('env > env');
  await term.hide();
  await term.see('$ echo last $_');
  await term.enter('');
  await term.see(/^last word$/m);
  expect(home.read('env')).not.toContain('READLINE_');
});

homeTest("the hook joins bash-preexec's list, and `set -a` exports nothing of it", async (home) => {
  const user = new ShellUser(home, 'bash');
  await user.setUp();
  user.addToRc(
    `__bp_run() { for f in "\${precmd_functions[@]}"; do $f; done; }; PROMPT_COMMAND=__bp_run; set -a`,
  );
  const term = await user.start();
  await term.enter('MINE=yes; echo "hooks${#PROMPT_COMMAND[@]}"');
  await term.see(/^hooks1\n\$$/m);
  await term.open(F12);
  await term.run('keep-env env');
  expect(saved(home, 'env').MINE).toBe('yes');
  expect(Object.keys(saved(home, 'env')).filter((name) => name.startsWith('__ftoggle'))).toEqual([]);
});

for (const shell of ['zsh', 'ksh', 'mksh'] as const) {
  needing(shell)(`${shell}'s trace shows no variables of the hook's`, async (home) => {
    const user = new ShellUser(home, shell);
    home.env.TOKEN = 'secret';
    await user.setUp();
    const term = await user.start();
    await term.enter('set -x');
    await term.enter('echo traced');
    await term.see(/^traced\n[^]*\$$/m);
    expect(term.output).not.toContain('secret');
  });
}

needing('tcsh')('tcsh -l stays a login shell, and its hook is no job', async (home) => {
  const user = new ShellUser(home, 'tcsh');
  user.addToRc("alias jobcmd 'echo JOB'; set time = (0 TIMED)");
  home.write('.login', 'echo LOGIN\n');
  await user.setUp();
  const term = await user.start('-l');
  await term.enter('echo "$?loginsh $?FTOGGLE_HOST"');
  await term.see(/^LOGIN\n\$ echo .*\n1 1\n\$$/);
});

describe('tcsh, with the line below its settings', () => {
  async function start(home: Home, above: string, below = '') {
    const user = new ShellUser(home, 'tcsh');
    await user.setUp();
    home.write('.tcshrc', `${above}\n${home.read('.tcshrc')}${below}\n`);
    return user.start('-l');
  }

  needing('tcsh')('leaves its history and ~/.logout to the wrapped shell at a hang-up', async (home) => {
    home.write('.history', 'echo earlier\n');
    home.write('.logout', 'echo $$ >> ~/logouts\n');
    // The wrapped shell saves nothing, so any change is the first one's.
    const term = await start(home, 'set savehist = 100 savedirs', 'unset savehist savedirs');
    await term.run('echo $$ > wrapped');
    await term.close();
    await eventually(() => expect(isAlive(Number(home.read('wrapped')))).toBe(false));
    expect([home.read('.history'), home.has('.cshdirs')]).toEqual(['echo earlier\n', false]);
    expect(home.read('logouts')).toBe(home.read('wrapped'));
  });

  for (const [above, settings] of [
    ['set savehist = ( 100 merge ) savedirs = 5', '2 100 merge 1 5'],
    ['set savehist = () savedirs = 5', '0 1 5'],
    ['set savehist = ( "" merge ) savedirs = 5', '2 merge 1 5'],
    ['set savehist savedirs; set shell = /bin/sh', '1 1'],
  ] as const) {
    needing('tcsh')(
      `has its settings after ${above}, wrapped and once the wrapper has died`,
      async (home) => {
        // Reading the code twice must not start another wrapper. No history is loaded, which would also prevent that.
        home.write('.login', 'history -c; source ~/.local/share/ftoggle/init.tcsh\n');
        const term = await start(home, above);
        const show = 'echo is $?FTOGGLE_HOST $?loginsh $#savehist $savehist $#savedirs $savedirs';
        await term.enter(show);
        await term.see(new RegExp(`^is 1 1 ${settings}$`, 'm'));
        await term.run('echo $FTOGGLE_HOST > ~/wrapper');
        process.kill(Number(home.read('wrapper')), 'SIGKILL');
        await term.see(/ended unexpectedly.*\n\$$/);
        await term.enter(show);
        await term.see(new RegExp(`^is 0 1 ${settings}$`, 'm'));
      },
    );
  }

  needing('tcsh')('runs cwdcmd in the wrapped shell alone', async (home) => {
    home.script('note-move', 'echo $PPID >> ~/moves');
    const term = await start(home, 'alias cwdcmd note-move');
    await term.run('cd /usr; echo $$ > ~/wrapped; echo $FTOGGLE_HOST > ~/wrapper');
    await eventually(() => expect(directoryOf(Number(home.read('wrapper')))).toBe('/usr'));
    await term.enter('exit');
    await eventually(() => expect(term.exit).toBeDefined());
    expect(new Set(home.read('moves').match(/.+\n/g))).toEqual(new Set([home.read('wrapped')]));
  });

  needing('tcsh')('is not wrapped if savehist is read-only, and doctor says so', async (home) => {
    const term = await start(home, 'set -r savehist = 100');
    expect(await term.text()).toBe('$');
    await term.run('ftoggle doctor > ~/report');
    expect(home.read('report')).toContain('savehist or savedirs is read-only');
  });

  needing('tcsh')('keeps its history at a hang-up that comes before the wrapper', async (home) => {
    await new ShellUser(home, 'tcsh').setUp();
    home.write('.history', 'echo earlier\n');
    home.write('.tcshrc', `set savehist = 100\n${home.read('.tcshrc')}`);
    home.write('.local/share/ftoggle/supervise-tcsh.sh', 'echo waiting >/dev/tty; read -r line\n');
    const term = new Terminal(home, { command: ['tcsh'] });
    await term.see('waiting');
    await term.close();
    expect(home.read('.history')).toContain('echo earlier\n');
  });
});

needing('tcsh')("tcsh's hook is unharmed by aliases, and by the loss of all variables", async (home) => {
  const user = new ShellUser(home, 'tcsh');
  await user.setUp();
  user.addToRc(String.raw`alias printenv 'printenv \!* | more'; alias echo 'echo -n'`);
  const term = await user.start();
  await term.enter("unset *; set prompt = '$ '; setenv MINE yes");
  await term.see(/^\$ unset .*\n\$$/);
  await seeThatWindowGets(term, 'yes');
});

for (const habit of ["alias history 'history 20'", 'set history = 0', 'unset history']) {
  needing('tcsh')(`a tcsh that is in use is not replaced after ${habit}`, async (home) => {
    const user = new ShellUser(home, 'tcsh');
    const term = await user.start();
    await term.run(`${habit}; set mine = kept`);
    await user.setUp();
    await term.enter('source ~/.tcshrc && echo $mine $?FTOGGLE_HOST');
    await term.see(/^\$ source .*\nkept 0$/m);
  });
}

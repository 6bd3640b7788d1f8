/** `ftoggle setup`, and the start-up files that it changes. */

import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { type Home, ROOT } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { homeTest, needing } from '../support/home-test';
import { Terminal } from '../support/terminal';

const F2 = '\x1bOQ';

/** Every file and link under HOME, with its mode and bytes. */
function snapshot(home: Home) {
  const names = readdirSync(home.dir, { recursive: true }) as string[];
  const describe = (path: string) =>
    lstatSync(path).isSymbolicLink()
      ? `-> ${readlinkSync(path)}`
      : `${statSync(path).mode} ${readFileSync(path, 'latin1')}`;
  const files = names.filter((name) => !lstatSync(home.path(name)).isDirectory());
  return Object.fromEntries(files.map((name) => [name, describe(home.path(name))]));
}

/** An installation of its own, which a test may upgrade or break. It is not on PATH. */
function install(home: Home) {
  for (const part of ['bin', 'build/lib'])
    cpSync(`${ROOT}/${part}`, home.path(`opt/${part}`), { recursive: true });
  rmSync(home.path('bin/ftoggle'));
  return home.path('opt/bin/ftoggle');
}

const USER_FILES = {
  bash: ['.bash_profile', '.bashrc'],
  zsh: ['.zshenv', '.zprofile', '.zshrc', '.zlogin'],
  fish: ['.config/fish/conf.d/00-first.fish', '.config/fish/config.fish'],
};
const LOGOUT_FILES = { bash: ['.bash_logout'], zsh: ['.zlogout'], fish: [] };

describe.each(['bash', 'zsh', 'fish'] as const)('%s', (shell) => {
  const start = (home: Home, ...args: string[]) => Terminal.start(home, { command: [shell, ...args] });

  needing(shell)("wraps with nothing on PATH, and each of the user's files runs once", async (home) => {
    const files = [...USER_FILES[shell], ...LOGOUT_FILES[shell]];
    for (const file of files) home.write(file, `echo ${file} >> ~/reads\n${home.read(file)}`);
    expect((await home.run(install(home), ['setup'], { SHELL: `/bin/${shell}` })).status).toBe(0);
    home.env.PATH = '/usr/bin:/bin';
    const term = await start(home, '-l');
    await term.enter('echo behind$FTOGGLE_HOST; cat');
    await term.see(/^behind\d+$/m);
    await term.enter('\x04exit 3');
    await eventually(() => expect(term.exit?.exitCode).toBe(3));
    expect(home.read('reads').trim().split('\n')).toEqual(files);
  });

  needing(shell)('completes, also when the rc file sets up completion after the line', async (home) => {
    if (shell === 'zsh') home.addToRc(shell, 'autoload -U compinit; compinit -u -D');
    await home.ftoggle('setup', shell);
    const term = await start(home);
    await term.send('ftoggle setu\t--dry\t');
    await term.see('ftoggle setup --dry-run');
  });

  needing(shell)('--no-wrap and --key bind that key at the prompt', async (home) => {
    await home.ftoggle('setup', shell, '--no-wrap', '--key', 'f2');
    const term = await start(home);
    await term.enter('echo "[$FTOGGLE_HOST]"');
    await term.see(/^\[\]$/m);
    await term.open(F2);
  });

  needing(shell)('the code renews itself for a new toggle key, and after an upgrade', async (home) => {
    await home.run(install(home), ['setup', shell, '--no-wrap']);
    const code = `.local/share/ftoggle/init.${shell}`;
    home.configure('[keys]\ntoggle = "f2"\n');
    await (await start(home)).open(F2);
    const renewed = statSync(home.path(code)).ino;
    await start(home);
    expect(statSync(home.path(code)).ino).toBe(renewed);
    const command = home.read('opt/build/lib/command.js');
    home.write(
      'opt/build/lib/command.js',
      command.replace("# Written by 'ftoggle setup'", "# NEWER, by 'ftoggle setup'"),
    );
    await start(home);
    expect(home.read(code)).toContain('# NEWER');
  });

  needing(shell)('a renewal keeps --no-wrap and --key', async (home) => {
    await home.ftoggle('setup', shell, '--no-wrap', '--key', 'f2');
    const code = `.local/share/ftoggle/init.${shell}`;
    const written = home.read(code);
    utimesSync(home.path(code), 0, 0);
    await start(home);
    expect(statSync(home.path(code)).mtimeMs).not.toBe(0);
    expect(home.read(code)).toBe(written);
  });

  for (const [what, damage] of [
    ['is gone', (home: Home) => rmSync(home.path('opt'), { recursive: true })],
    ['does not load', (home: Home) => home.write('opt/build/lib/start.js', 'throw 1')],
    [
      'hangs since an upgrade',
      (home: Home) => {
        rmSync(home.path('opt/build/lib/start.js'));
        home.write('opt/build/lib/start.js', 'setInterval(() => {}, 1000)');
      },
    ],
    ['aborts', (home: Home) => home.write('opt/build/lib/start.js', 'process.kill(process.pid, 9)')],
    ['has half a wrapper', (home: Home) => rmSync(home.path('opt/build/lib/interceptor.js'))],
    ['has no addon', (home: Home) => rmSync(home.path(`opt/build/lib/pty-${process.arch}.node`))],
  ] as const) {
    needing(shell)(`a ftoggle that ${what} leaves a shell, without a word`, async (home) => {
      await home.run(install(home), ['setup', shell]);
      await (await start(home)).close();
      damage(home);
      const term = await start(home);
      expect(await term.text()).toBe('$');
      await term.run('true');
    });
  }
});

homeTest('twice changes nothing, and undo restores every byte, mode and link', async (home) => {
  home.write('dotfiles/bashrc', Buffer.from("# caf\xe9\r\nPS1='$ '", 'latin1'), { mode: 0o640 });
  linkSync(home.path('dotfiles/bashrc'), home.path('dotfiles/twin'));
  rmSync(home.path('.bashrc'));
  symlinkSync('dotfiles/bashrc', home.path('.bashrc'));
  home.write('.bash_profile', '#!/bin/bash\n. ~/.bashrc\n');
  home.write('.config/tmux/tmux.conf', '');
  const all = ['bash', 'zsh', 'fish', 'tmux'];
  // fish makes files at its first start, and setup starts it.
  await home.run('fish', ['-ic', '']);
  const before = snapshot(home);
  expect((await home.ftoggle('setup', '--dry-run', ...all)).stdout).toContain(
    'would put one line in ~/.bashrc',
  );
  expect(snapshot(home)).toEqual(before);
  expect((await home.ftoggle('setup', ...all)).stdout).toMatch(
    /put one line in ~\/.bashrc\n[^]*made ~\/.zshenv\n/,
  );
  const once = snapshot(home);
  expect(once['dotfiles/twin']).toBe(once['dotfiles/bashrc']);
  expect(home.read('.bashrc')).toMatch(/^case .* # ftoggle setup\n# caf/);
  expect(home.read('.bash_profile')).toMatch(/^#!\/bin\/bash\ncase /);
  expect(home.read('.config/tmux/tmux.conf')).toBe(
    'source-file -q "$HOME/.local/share/ftoggle/init.tmux" # ftoggle setup\n',
  );
  expect((await home.ftoggle('setup', ...all)).stdout).toBe('It is set up already.\n');
  await home.ftoggle('setup', '--undo', '--dry-run');
  expect(snapshot(home)).toEqual(once);
  expect((await home.ftoggle('setup', '--undo')).status).toBe(0);
  expect(snapshot(home)).toEqual(before);
});

homeTest(
  'a file that cannot be written gets its line printed, and the others are still set up',
  async (home) => {
    chmodSync(home.path('.bashrc'), 0o444);
    const { status, stdout, stderr } = await home.ftoggle('setup');
    expect([status, home.read('.bashrc')]).toEqual([1, "PS1='$ '\n"]);
    expect(stderr).toContain('cannot change ~/.bashrc: it is read-only; put this line at its top');
    expect(stdout).toContain(home.read('.bash_profile').split('\n')[0]);
  },
);

homeTest(
  "a line of the user's with the same comment is theirs, and the key does not bring back what was undone",
  async (home) => {
    home.addToRc('bash', 'alias fs=ftoggle # ftoggle setup');
    const before = home.read('.bashrc');
    await home.ftoggle('setup', '--no-wrap');
    const term = await Terminal.start(home);
    await home.ftoggle('setup', '--undo');
    await term.open(F12);
    expect([home.read('.bashrc'), home.has('.local/share/ftoggle')]).toEqual([before, false]);
  },
);

for (const [target, files] of Object.entries({
  bash: ['.bash_profile', '.bash_login', '.profile'],
  tmux: ['.tmux.conf', '.config/tmux/tmux.conf'],
})) {
  homeTest(`the line goes in the first of ${files.join(', ')}, and undo finds it in any`, async (home) => {
    const withLine = () => files.filter((file) => home.read(file).includes('# ftoggle setup'));
    rmSync(home.path('.bash_profile'));
    for (const file of files.toReversed()) {
      home.write(file, '# mine\n');
      await home.ftoggle('setup', target);
      expect(withLine()).toEqual(files.slice(files.indexOf(file)));
    }
    await home.ftoggle('setup', '--undo');
    expect(withLine()).toEqual([]);
  });
}

homeTest(
  'a line that was moved stays there, and undo keeps what was added to a file it made',
  async (home) => {
    await home.ftoggle('setup', 'zsh');
    const edited = `# above\n${home.read('.zshenv')}# below\n`;
    home.write('.zshenv', edited);
    await home.ftoggle('setup', 'zsh');
    expect(home.read('.zshenv')).toBe(edited);
    await home.ftoggle('setup', '--undo');
    expect(home.read('.zshenv')).toBe('# above\n# below\n');
  },
);

homeTest('a shell that the rc file runs by exec is set up too, but not one in a comment', async (home) => {
  home.addToRc('bash', '[ -t 0 ] && exec -l /bin/zsh\n# exec fish');
  await home.ftoggle('setup');
  expect(readdirSync(home.path('.local/share/ftoggle')).sort()).toEqual([
    'init.bash',
    'init.zsh',
    'supervise-bash.sh',
    'supervise-zsh.sh',
  ]);
});

homeTest('doctor says when new terminals run another copy', async (home) => {
  await home.run(install(home), ['setup']);
  expect((await home.run(home.path('opt/bin/ftoggle'), ['doctor'])).stdout).not.toContain('another copy');
  expect((await home.run(`${ROOT}/bin/ftoggle`, ['doctor'])).stdout).toContain('another copy');
});

homeTest('a full disk leaves a file as it was', async (home) => {
  const long = `#${'x'.repeat(64 * 1024 - 10)}\n`;
  home.write('.bashrc', long);
  const { stderr } = await home.run('bash', ['-c', 'ulimit -f 64; ftoggle setup']);
  expect(stderr).toContain('cannot change ~/.bashrc: file too large');
  expect(home.read('.bashrc')).toBe(long);
});

homeTest('an unknown shell is named, and an older line is pointed out', async (home) => {
  for (const args of [['setup'], ['setup', 'dash']]) {
    const { status, stderr } = await home.run('ftoggle', args, { SHELL: '/bin/dash' });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/dash'.*setup knows bash, .*'ftoggle wrap'/)]);
  }
  expect((await home.ftoggle('setup', 'bsah')).stderr).toContain("did you mean 'bash'?");
  expect((await home.ftoggle('setup', 'tcsh', '--no-wrap')).stderr).toContain(
    'in tcsh the key needs the wrapper',
  );
  expect((await home.ftoggle('init', 'nu')).stderr).toContain("run 'ftoggle setup nu'");
  home.init('bash', '--name git -- lazygit');
  home.init('bash', '--wrap');
  expect((await home.ftoggle('setup')).stdout).toContain('~/.bashrc:4: this older line');
  await (await Terminal.start(home)).open(F12);
});

homeTest('sh, scp and a desktop login read the same files unharmed', async (home) => {
  rmSync(home.path('.bash_profile'));
  home.write('.profile', "PS1='$ '; echo profile\n");
  await home.ftoggle('setup');
  const probe = 'echo "[$FTOGGLE_HOST$FTOGGLE_UNWRAPPED]"';
  for (const shell of ['sh', 'bash']) {
    const run = await home.run(shell, [
      '-c',
      `set -eu; . ~/.profile; . ~/.bashrc; ${probe.replace(/\$(\w+)/g, '${$1-}')}`,
    ]);
    expect(run).toEqual({ status: 0, stdout: 'profile\n[]\n', stderr: '' });
  }
  for (const command of [
    ['sh', '-l'],
    ['bash', '-c', 'exec -a -sh bash'],
  ]) {
    const term = await Terminal.start(home, { command });
    await term.enter(probe);
    await term.see(/^profile\n.*\n\[\]\n/);
  }
});

homeTest('folders and files that the rc file itself names, below the line, are honoured', async (home) => {
  const variables = {
    XDG_DATA_HOME: home.path('data'),
    XDG_CONFIG_HOME: home.path('conf'),
    INPUTRC: home.path('keys'),
  };
  for (const [name, value] of Object.entries(variables)) home.addToRc('bash', `export ${name}=${value}`);
  home.write('keys', '"@": "expanded"\n');
  home.write('conf/ftoggle/config.toml', '[keys]\ntoggle = "f2"\n');
  for (const flags of [[], ['--no-wrap']]) {
    await home.run('ftoggle', ['setup', ...flags], variables);
    const term = await Terminal.start(home);
    await term.send('@');
    await term.see('$ expanded');
    await term.open(F2);
  }
  expect([home.has('.local/share/ftoggle'), home.read('.bashrc').split('\n')[0].includes(home.dir)]).toEqual([
    false,
    false,
  ]);
});

needing('zsh')(
  'a ZDOTDIR that ~/.zshenv sets is followed, and its EDITOR still picks the keymap',
  async (home) => {
    home.write('.zshenv', 'export ZDOTDIR=~/zsh EDITOR=vi; echo >> ~/reads\n');
    home.write('zsh/.zshrc', "PS1='$ '\n");
    await home.run('ftoggle', ['setup', 'zsh'], { ZDOTDIR: home.path('zsh') });
    const term = await Terminal.start(home, { command: ['zsh'] });
    await term.enter('bindkey -lL main; echo host$FTOGGLE_HOST');
    await term.see(/viins main\nhost\d+/);
    expect(home.read('reads')).toBe('\n');
  },
);

needing('tmux')('tmux gets the key, and a new one when the settings change', async (home) => {
  home.write('.tmux.conf', 'set -g default-command bash\n');
  await home.ftoggle('setup');
  for (const key of [F12, F2]) {
    const term = await Terminal.start(home, { command: ['tmux', '-S', home.tmux().socket] });
    await term.open(key);
    await term.see('[0] 0:');
    home.configure('[keys]\ntoggle = "f2"\n');
  }
});

needing(
  'zsh',
  'fish',
  'tmux',
)('a HOME and an installation with odd names stay text', async (home) => {
  const odd = home.path(`it's "$(touch pwned)" #{pid} [x] \\`);
  execFileSync('mkdir', [odd]);
  for (const file of ['.bashrc', '.zshrc', '.config', '.local'])
    cpSync(home.path(file), `${odd}/${file}`, { recursive: true });
  install(home);
  execFileSync('mv', [home.path('opt'), odd]);
  home.cleanups.push(() => home.run(`${odd}/opt/bin/ftoggle`, ['kill']));
  await home.run(`${odd}/opt/bin/ftoggle`, ['setup', 'bash', 'zsh', 'fish'], { HOME: odd });
  for (const shell of ['bash', 'zsh', 'fish']) {
    const term = await Terminal.start(home, { command: [shell], env: { HOME: odd } });
    await term.enter('echo host$FTOGGLE_HOST');
    await term.see(/^host\d+/m);
  }
  expect(home.has('pwned')).toBe(false);
});

import { type Home } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { homeTest, needing } from '../support/home-test';
import { Terminal } from '../support/terminal';

const VI_MODE = {
  bash: 'set -o vi',
  zsh: 'bindkey -v',
  fish: 'fish_vi_key_bindings; function fish_mode_prompt; end',
};
const STATUS = { bash: '$?', zsh: '$?', fish: '$status' };
const IS_LOGIN = { bash: 'shopt -q login_shell', zsh: '[[ -o login ]]', fish: 'status is-login' };
const HOSTILE = `it's "$(touch pwned)" \`touch pwned\` \\ {bold} #{pid} !!`;

/** Saved `init` output, made to run another program in place of ftoggle. */
const withSelf = (code: string, program: string) =>
  code
    .replace(/^__ftoggle_self=.*$/m, `__ftoggle_self=(${program})`)
    .replace(/^(set -g __ftoggle_self).*$/m, `$1 ${program}`);

const lendScript = (home: Home) => eventually(() => expect(home.has('run/default.lend')).toBe(true));

describe.each(['bash', 'zsh', 'fish'] as const)('%s', (shell) => {
  const start = (home: Home, ...args: string[]) => Terminal.start(home, { command: [shell, ...args] });
  const saved = async (home: Home, ...args: string[]) => (await home.ftoggle('init', shell, ...args)).stdout;

  needing(shell)(
    'the key keeps the line, its cursor, the status and the modes, loaded twice, cold and warm',
    async (home) => {
      home.init(shell);
      home.init(shell);
      const term = await start(home);
      // As under tmux, which does not report its modes.
      term.xterm.parser.registerCsiHandler({ prefix: '?', intermediates: '$', final: 'p' }, () => true);
      await term.enter("sh -c 'exit 7'");
      await term.see(/7'\n\$/);
      await term.send(`echo ad ${STATUS[shell]}${'\x02'.repeat(STATUS[shell].length + 2)}`);
      await term.seeState({ cursor: [8, 1, 'block', false] });
      const before = term.state();
      for (const letter of 'bc') {
        await term.open(F12);
        await lendScript(home);
        await term.hide();
        await term.seeState({ ...before, cursor: expect.anything() });
        await term.send(letter);
      }
      await term.send('\r');
      await term.see('\nabcd 7');
      await term.send('\x10\x10');
      await term.see(/\$ sh -c 'exit 7'$/);
    },
  );

  needing(shell)('another key works in both vi keymaps', async (home) => {
    home.addToRc(shell, VI_MODE[shell]);
    home.init(shell, "--key 'C-]'");
    const term = await start(home);
    for (const keys of ['', 'word\x1b']) {
      await term.send(keys);
      if (keys) await term.seeState({ cursor: [5, 0, expect.anything(), false] });
      await term.open('\x1d');
      await term.see('Ctrl+] hide');
      await term.send('\x1d');
      await term.seeNoWindow();
    }
  });

  needing(shell)('Ctrl+Space can be the key', async (home) => {
    home.init(shell, '--key ctrl+space');
    await (await start(home)).open('\0');
  });

  needing(shell)('with a server running the key starts no Node, and follows a resize', async (home) => {
    home.addToRc(shell, withSelf(await saved(home), '/bin/false'));
    const term = await start(home);
    await term.open();
    await lendScript(home);
    await term.hide();
    await term.run('true');
    await term.open(F12);
    term.resize(50, 20);
    await term.seeWindow({ x: 5, y: 2, width: 40, height: 16 });
    process.kill((await home.status()).pid, 'SIGKILL');
    await term.seeState({ type: 'normal', mouseTrackingMode: 'none' });
    await term.run('stty -a > settings');
    expect(home.read('settings')).toMatch(/^isig icanon iexten echo /m);
  });

  needing(shell)("the runtime folder's name stays text in the server's script", async (home) => {
    home.env.FTOGGLE_RUNTIME_DIR = home.path(HOSTILE);
    home.addToRc(shell, withSelf(await saved(home), '/bin/false'));
    const term = await start(home);
    await term.open();
    await eventually(() => expect(home.has(`${HOSTILE}/default.lend`)).toBe(true));
    await term.hide();
    await term.run('true');
    await term.open(F12);
    expect(home.has('pwned')).toBe(false);
  });

  needing(shell)('a title and a command stay text', async (home) => {
    home.addToRc(
      shell,
      await saved(
        home,
        '--name',
        'x.y',
        '--key',
        'f2',
        '--title',
        HOSTILE,
        '--',
        'sh',
        '-c',
        'printf %s "$0"; cat',
        HOSTILE,
      ),
    );
    const term = await start(home);
    await term.send('\x1bOQ');
    await term.seeInside(HOSTILE);
    await term.see(`╭─ ${HOSTILE} ─`);
    expect(home.has('pwned')).toBe(false);
  });

  needing(shell)('commands, options and values are completed', async (home) => {
    if (shell === 'zsh') home.addToRc(shell, 'autoload -U compinit; compinit -u -D');
    home.init(shell);
    const term = await start(home);
    for (const [typed, completed] of [
      ['ftoggle sho', 'show'],
      ['--posi', '--position'],
      ['bottom-r', 'bottom-right'],
    ]) {
      await term.send(`${typed}\t`);
      await term.see(completed);
    }
    await term.see('$ ftoggle show --position bottom-right');
    home.write('dir one/inner/notes', '');
    for (const [typed, completed] of [
      ['--cwd=dir\t', /--cwd=dir\\ one\//],
      ['--position=cen\t', '--position=center'],
      ['help doc\t', 'help doctor'],
      ['-- mkfi\t', '-- mkfifo'],
      ['-- cat .bashr\t', 'cat .bashrc'],
    ] as const) {
      await term.send(`\x15ftoggle ${typed}`);
      await term.see(completed);
    }
  });

  needing(shell)(
    '--wrap wraps once, keeps a login shell one, and gives a second window its key',
    async (home) => {
      // A login shell resets PATH.
      if (shell === 'bash') home.addToRc(shell, `PATH='${home.env.PATH}'`);
      home.init(shell, '--wrap');
      home.init(shell, "--name two --key f2 -- sh -c 'echo second; cat'");
      const login = ['bash', '-c', `exec -a -${shell} ${shell}`];
      const term = await Terminal.start(home, { command: login });
      await term.enter(`${IS_LOGIN[shell]} && echo login$FTOGGLE_HOST; cat`);
      await term.see(/login\d+/);
      await term.send(F12);
      await term.seeInside('$');
      await term.see('login');
      await term.send('\x1bOQ');
      await term.seeInside('second');
      expect((await home.status()).visible).toBe(false);
    },
  );

  needing(shell)('--wrap does nothing where it should not', async (home) => {
    home.init(shell, '--wrap');
    const probe = 'echo "[$FTOGGLE_HOST]"';
    for (const flag of ['-c', '-ic']) expect((await home.run(shell, [flag, probe])).stdout).toBe('[]\n');
    await new Terminal(home, { command: [shell, '-ic', `${probe}; sleep 100`] }).see(/^\[\]$/);
    const variables = [
      { TERM: 'dumb' },
      { VSCODE_RESOLVING_ENVIRONMENT: '1' },
      { TMUX: '/none,1,0' },
      { FTOGGLE_RUNTIME_DIR: '/dev/null/x' },
    ];
    for (const env of variables as Record<string, string>[]) {
      const term = new Terminal(home, { command: [shell], env });
      await term.enter(probe);
      await term.see(/^\[\]$/m);
      expect(term.output).not.toContain('ftoggle');
    }
    const window = new Terminal(home, { command: ['ftoggle', '--', shell] });
    await window.seeInside('$');
    await window.enter(probe);
    await window.seeInside(`[${(await home.status()).pid}]`);
  });

  needing(shell)('a broken ftoggle leaves a working shell', async (home) => {
    home.script('broken', 'echo crash >&2; exit 1');
    home.addToRc(shell, withSelf(await saved(home, '--wrap'), home.path('bin/broken')));
    const term = await start(home);
    await term.run('true');
    expect(term.output).not.toContain('crash');
  });
});

needing('zsh')('--wrap keeps what a ~/.zshenv that moves ZDOTDIR defines', async (home) => {
  home.write('.zshenv', 'export ZDOTDIR=~/zsh; early=kept');
  home.write('zsh/.zshrc', `PS1='$ '; eval "$(ftoggle init zsh --wrap)"`);
  const term = await Terminal.start(home, { command: ['zsh'] });
  await term.enter('echo $early$FTOGGLE_HOST');
  await term.see(/kept\d+/);
});

homeTest('--wrap leaves alone a bash whose rc file cannot be read twice', async (home) => {
  home.init('bash', '--wrap');
  const command = ['bash', '-c', "exec bash --init-file <(echo '. ~/.bashrc; echo ready')"];
  await new Terminal(home, { command }).see(/^ready\n\$$/);
});

needing('shellcheck')('shellcheck passes what init prints for bash', async (home) => {
  home.write('init.bash', (await home.ftoggle('init', 'bash', '--wrap')).stdout);
  expect(await home.run('shellcheck', ['init.bash'])).toEqual({ status: 0, stdout: '', stderr: '' });
});

needing('fish')('fish completes an empty value after =', async (home) => {
  const { stdout } = await home.run('fish', [
    '-c',
    'ftoggle init fish | source; complete -C "ftoggle --cwd="',
  ]);
  expect(stdout).toMatch(/^--cwd=bin\//);
});

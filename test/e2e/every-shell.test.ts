/** What `setup` gives in each shell that it knows, tried in the real shell. */

import { cpSync, readFileSync, rmSync } from 'node:fs';
import { type Home, ROOT } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { isAlive } from '../../scripts/rig/processes';
import { directoryOf, processInfo } from '../../src/system/proc';
import { needing } from '../support/home-test';
import { type Dialect, DIALECTS, saved, ShellUser } from '../support/shells';
import { Terminal } from '../support/terminal';

/** Polled for, because elvish shows a stand-in until its prompt is ready. */
const ONLY_A_PROMPT = /^\$$/;

const wrappers = (home: Home) => home.read('log').match(/wrapper starts/g)?.length ?? 0;

/** Types a line, and waits for the next prompt. */
async function type(term: Terminal, line: string) {
  await term.run(line);
  await eventually(async () => expect((await term.text()).split(line).slice(1).at(-1)).toMatch(/\n\$$/));
}

/** The name of the process that a terminal would warn of before it closes. */
function foregroundJob(term: Terminal) {
  const group = processInfo(term.pty.pid)!.foreground;
  return group === term.pty.pid ? undefined : processInfo(group)?.name;
}

describe.each(Object.keys(DIALECTS) as Dialect[])('%s', (shell) => {
  const dialect = DIALECTS[shell];
  const starts = [
    [shell],
    ['bash', '-c', `exec -a -${shell} ${shell}`],
    ...(shell === 'elvish' ? [] : [[shell, '-l']]),
  ];
  const shellTest = (title: string, body: (user: ShellUser, home: Home) => Promise<unknown>) =>
    needing(shell)(title, (home) => {
      home.script('long-job', 'echo $$ $PPID $FTOGGLE_HOST > ~/pids; exec sleep 100');
      home.env.FTOGGLE_LOG = home.path('log');
      return body(new ShellUser(home, shell), home);
    });

  // Not every shell has a command for it, so the limit is set from outside. tcsh does end, as the manual says.
  if (shell !== 'tcsh')
    shellTest('a limit on the size of files that its variables pass does not end it', async (user, home) => {
      home.env.LARGE = 'x'.repeat(100_000);
      home.script('limit-shell', 'prlimit --pid $PPID --fsize=50000:');
      await user.setUp();
      const term = await user.start();
      await type(term, 'limit-shell');
      await type(term, 'echo alive');
      expect(await term.text()).not.toMatch(/size|large|xxx/i);
      await term.open(F12);
    });

  shellTest(
    'it is wrapped once and reads its file once, login or not, and passes its status on',
    async (user, home) => {
      home.script('count', 'echo >> ~/reads');
      user.addToRc(home.path('bin/count'));
      await user.setUp();
      expect(home.read('reads')).toBe('');
      for (const [index, command] of starts.entries()) {
        const term = await Terminal.start(home, { command });
        await term.see(ONLY_A_PROMPT);
        expect([wrappers(home), home.read('reads').length]).toEqual([index + 1, index + 1]);
        await term.enter("exec sh -c 'exit 3'");
        await eventually(() => expect(term.exit?.exitCode).toBe(3));
      }
    },
  );

  shellTest('it is a login shell just where it would be without ftoggle', async (user, home) => {
    async function kinds() {
      const found = [];
      for (const command of starts) {
        await type(await Terminal.start(home, { command }), dialect.saveKind);
        found.push(home.read('kind'));
      }
      return found;
    }
    const bare = await kinds();
    await user.setUp();
    expect(await kinds()).toEqual(bare);
    expect([wrappers(home), bare.includes('')]).toEqual([starts.length, false]);
  });

  shellTest(
    'programs get what they would without ftoggle, and a new window gets the same',
    async (user, home) => {
      home.env['odd.name'] = 'kept';
      home.env.LINES_OF_TEXT = "one\nA=two 'three' é\n";
      home.env.GONE = 'no';
      user.addToRc(dialect.set('FROM_RC', 'yes'));
      const session = async (name: string) => {
        const term = await user.start();
        for (const line of [dialect.set('MINE', 'yes'), dialect.unset('GONE'), 'cd bin', `keep-env ${name}`])
          await type(term, line);
        return term;
      };
      const comparable = (name: string) =>
        Object.entries(saved(home, name)).filter(
          ([variable]) =>
            !/^(FTOGGLE_.*|_|SHLVL|CMD_DURATION_MS|XONSH_HISTORY_FILE|A__z|_AST_FEATURES)$/.test(variable),
        );
      await session('bare');
      await user.setUp();
      user.addToRc(dialect.newHooks);
      const term = await session('wrapped');
      expect(Object.fromEntries(comparable('wrapped'))).toEqual({
        ...Object.fromEntries(comparable('bare')),
        PS1: saved(home, 'wrapped').PS1,
      });
      // With no program after it, only the prompt's hook can tell of this one.
      await term.enter(dialect.set('LAST', 'yes'));
      await term.see(/LAST.*\n\$$/);
      home.write('.bashrc', "PS1='$ '; keep-env window\n");
      await term.open(F12);
      const differs = /^(TERM|PS1|OLDPWD|COLUMNS|LINES)$/;
      const expected = comparable('wrapped').filter(([variable]) => !differs.test(variable));
      expect(saved(home, 'window')).toMatchObject({
        ...Object.fromEntries(expected),
        LAST: 'yes',
        PWD: home.path('bin'),
      });
      expect(saved(home, 'window').GONE).toBeUndefined();
    },
  );

  shellTest('the key works in a program, which the terminal can see running', async (user, home) => {
    home.script('edit-it', 'echo editing; read -r line; exit 7');
    await user.setUp();
    const term = await user.start();
    await type(term, 'cd /usr');
    if (shell !== 'nu') await eventually(() => expect(directoryOf(term.pty.pid)).toBe('/usr'));
    await eventually(() => expect(foregroundJob(term)).toBeUndefined());
    await term.enter('edit-it');
    await term.see('editing');
    // elvish runs its jobs in its own process group, so a terminal never sees them.
    await eventually(() => expect(foregroundJob(term)).toBe(shell === 'elvish' ? undefined : 'job'));
    await term.open(F12);
    await term.see('editing');
    await term.hide();
    await term.enter('');
    await term.see(/\n\$$/);
    await eventually(() => expect(foregroundJob(term)).toBeUndefined());
    if (dialect.status) await term.enter(dialect.status);
    if (dialect.status) await term.see(/^status7$/m);
    await type(term, 'sh -c "ftoggle doctor > ~/report"');
    expect(home.read('report')).toContain('live: this shell is wrapped');
  });

  shellTest(
    'a wrapper that is killed during a job leaves a working shell, and doctor says so',
    async (user, home) => {
      await user.setUp();
      const term = await user.start();
      await type(term, 'keep-env env');
      await type(term, 'cd /usr');
      if (shell !== 'nu') await eventually(() => expect(directoryOf(term.pty.pid)).toBe('/usr'));
      await term.enter('long-job');
      await eventually(() => expect(home.has('pids')).toBe(true));
      if (shell !== 'elvish') await eventually(() => expect(foregroundJob(term)).toBe('job'));
      process.kill(Number(saved(home, 'env').FTOGGLE_HOST), 'SIGKILL');
      // zsh says where the first shell has moved to.
      await term.see(/the wrapper ended unexpectedly.*\n(\(pwd now: \/usr\)\n)?\$$/);
      await type(term, 'sh -c "ftoggle doctor > ~/report"');
      expect(home.read('report')).toContain('its wrapper ended unexpectedly');
      await type(term, 'keep-env env');
      if (shell !== 'nu') expect(saved(home, 'env').PWD).toBe('/usr');
    },
  );

  shellTest(
    'closing the terminal during a job ends the job, the shell and the wrapper',
    async (user, home) => {
      await user.setUp();
      const term = await user.start();
      await term.enter('long-job');
      await eventually(() => expect(home.read('pids')).toMatch(/\d+ \d+ \d+\n/));
      if (shell !== 'elvish') await eventually(() => expect(foregroundJob(term)).toBe('job'));
      await term.close();
      await eventually(() =>
        expect(home.read('pids').trim().split(' ').map(Number).filter(isAlive)).toEqual([]),
      );
    },
  );

  shellTest('a script, a command and a shell that is in use are not wrapped', async (user, home) => {
    const term = await user.start();
    await type(term, dialect.set('MINE', 'yes'));
    await user.setUp();
    await type(term, dialect.source);
    await type(term, 'keep-env env');
    expect(saved(home, 'env').MINE).toBe('yes');
    home.write('script', 'echo hi\n');
    for (const args of [['-c', 'echo hi'], ['script']])
      expect(await home.run(shell, args)).toEqual({ status: 0, stdout: 'hi\n', stderr: '' });
    const command = new Terminal(home, { command: [shell, '-i', '-c', 'keep-env command'] });
    await eventually(() => expect(saved(home, 'command').HOME).toBe(home.dir));
    await command.close();
    expect(wrappers(home)).toBe(0);
  });

  shellTest(
    'it renews its code, outlives a broken or missing ftoggle, and is undone exactly',
    async (user, home) => {
      const before = home.read(dialect.rc);
      for (const part of ['bin', 'build/lib'])
        cpSync(`${ROOT}/${part}`, home.path(`opt/${part}`), { recursive: true });
      await user.setUp(home.path('opt/bin/ftoggle'));
      const code = home.path(`.local/share/ftoggle/supervise-${user.target}.sh`);
      home.write(
        'opt/build/lib/command.js',
        home.read('opt/build/lib/command.js').replace('# The supervisor', '# NEWER'),
      );
      await (await user.start()).open(F12);
      expect(readFileSync(code, 'utf8')).toContain('# NEWER');
      rmSync(home.path('bin/ftoggle'));
      for (const damage of [
        () => home.write('opt/build/lib/start.js', 'throw 1'),
        () => rmSync(home.path('opt'), { recursive: true }),
        () => rmSync(code),
        () => rmSync(home.path('.local/share/ftoggle'), { recursive: true }),
      ]) {
        damage();
        const term = await user.start();
        await term.see(ONLY_A_PROMPT);
        await type(term, 'keep-env env');
      }
      await home.run(`${ROOT}/bin/ftoggle`, ['setup', '--undo']);
      expect([home.read(dialect.rc), (await home.run('grep', ['-rl', 'ftoggle setup', '.'])).stdout]).toEqual(
        [before, ''],
      );
    },
  );

  shellTest('the first shell waits past TMOUT', async (user, home) => {
    home.script('count', 'echo >> ~/reads');
    user.addToRc(`${home.path('bin/count')}; ${dialect.unset('TMOUT')}`);
    await user.setUp();
    const term = await Terminal.start(home, { command: [shell], env: { TMOUT: '1' } });
    await type(term, 'sh -c "sleep 1.5"');
    expect(home.read('reads')).toBe('\n');
  });

  for (const [name, key] of Object.entries({ 'Ctrl+C': '\x03', 'Ctrl+Z': '\x1a' }))
    shellTest(`${name} while its wrapper starts leaves a working shell`, async (user, home) => {
      await user.setUp();
      const supervisor = `.local/share/ftoggle/supervise-${user.target}.sh`;
      const held = "echo starting >/dev/tty; read -r line </dev/tty; ftoggle_exec '' ";
      home.write(supervisor, home.read(supervisor).replace("ftoggle_exec '' ", held));
      const term = new Terminal(home, { command: [shell] });
      await term.see('starting');
      await term.enter(key);
      // Ctrl+C ends elvish's rc file, which leaves its default prompt.
      await term.see(/([$#]|\n~[#>].*)$/);
      await term.run('true');
    });

  if (shell !== 'nu' && shell !== 'elvish')
    shellTest('a supervisor that is slow to end is left as no job, wrapped or not', async (user, home) => {
      await user.setUp();
      // On a busy machine, a process can close its output well before it has ended.
      const supervisor = `.local/share/ftoggle/supervise-${user.target}.sh`;
      const slow = home.read(supervisor).replace(/^exit 0$/m, 'exec >&-; sleep 0.3; echo >> ~/ended');
      home.write(supervisor, slow);
      for (const env of [{}, { VSCODE_RESOLVING_ENVIRONMENT: '1' }] as Record<string, string>[]) {
        const term = await Terminal.start(home, { command: [shell], env });
        await type(term, 'sh -c "sleep 0.5"');
        await type(term, 'jobs');
        expect(await term.text()).not.toMatch(/supervise|\[\d\]/);
      }
      expect([wrappers(home), home.has('ended')]).toEqual([1, true]);
    });
});

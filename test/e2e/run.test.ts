import { readdirSync } from 'node:fs';
import { type Home } from '../../scripts/rig/home';
import { click, F12, SHIFT_F } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { processInfo } from '../../src/system/proc';
import { homeTest, needing } from '../support/home-test';
import { DEFAULT_BOX, rect } from '../support/screen';
import { waitFor } from '../support/shell';
import { Terminal } from '../support/terminal';

const HOSTS = {
  'a plain shell': (home: Home) => Terminal.start(home),
  'a wrapped shell': (home: Home) => Terminal.wrapped(home),
  tmux: (home: Home) => Terminal.start(home, { command: ['tmux', '-S', home.tmux().socket, 'new', 'bash'] }),
};
const ASK = "ftoggle run -- sh -c 'echo ASKING >/dev/tty; read x </dev/tty; echo $x'";

const isAlive = (pid: number) => (processInfo(pid)?.state ?? 'Z') !== 'Z';
const seeNothingLeft = (home: Home) =>
  eventually(() =>
    expect(readdirSync(home.path('run')).filter((file) => file.startsWith('_run'))).toEqual([]),
  );

for (const [host, start] of Object.entries(HOSTS)) {
  needing('tmux', 'fzf')(`${host}: a picker floats in a pipeline, and cannot be dismissed`, async (home) => {
    const term = await start(home);
    await term.enter(`x=$(printf 'one\\ntwo\\n' | ftoggle run -- fzf); echo "got=$x rc=$?"`);
    await term.seeInside('2/2');
    await term.send(`${F12}${click(0, 0)}tw`);
    await term.seeInside('1/2');
    await term.send('\r');
    await term.see('got=two rc=0');
    await term.seeNoWindow();
    await seeNothingLeft(home);
  });

  needing('tmux')(`${host}: a caller that is killed leaves no window, command or file`, async (home) => {
    home.script('stubborn', "trap '' HUP; echo $$ $FTOGGLE_HOST > pids; echo UP; exec sleep 99");
    const term = await start(home);
    await term.enter('ftoggle run -- stubborn');
    await term.seeInside('UP');
    // An echo shows that the terminal's answers have been read: a killed process would leave them to the shell.
    await term.send('x');
    await term.seeInside('UP\nx');
    const [command, caller] = home.read('pids').split(' ').map(Number);
    process.kill(caller, 'SIGKILL');
    await term.seeNoWindow();
    await eventually(() => expect(isAlive(command)).toBe(false));
    await seeNothingLeft(home);
    await term.enter('echo $((6 * 7))');
    await term.see('42');
  });

  needing('tmux')(`${host}: two in one pipeline take turns`, async (home) => {
    const term = await start(home);
    home.script('first', 'head -c 1000000 /dev/zero; echo FIRST >/dev/tty; read x </dev/tty');
    home.script('second', 'wc -c > count; echo SECOND; read x </dev/tty');
    await term.enter('ftoggle run -- first | ftoggle run -- second; echo "rc=$?"');
    await term.seeInside('FIRST');
    await term.enter('');
    await term.seeInside('SECOND');
    await term.enter('');
    await term.see('rc=0');
    expect(home.read('count')).toBe('1000000\n');
  });
}

homeTest(
  'streams carry any bytes, a file keeps its place, and a reader that leaves ends the command',
  async (home) => {
    const bytes = Buffer.alloc(5e6, Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)));
    home.write('in', bytes);
    const term = await Terminal.wrapped(home);
    await term.enter(
      `{ echo a; cat in | ftoggle run -- sh -c 'cat; echo oops >&2; exit 3'; echo $? > rc; } > out 2> err`,
    );
    await eventually(() => expect(home.read('rc')).toBe('3\n'));
    expect([home.read('out', 'latin1') === `a\n${bytes.toString('latin1')}`, home.read('err')]).toEqual([
      true,
      'oops\n',
    ]);
    await term.enter('ftoggle run -- yes | head -1; echo "rc=${PIPESTATUS[0]}"');
    await term.see('y\nrc=141');
  },
);

homeTest("it can read bash's process substitutions", async (home) => {
  const term = await Terminal.start(home);
  await term.run('ftoggle run -- cat <(echo one) <(echo two) > out');
  expect(home.read('out')).toBe('one\ntwo\n');
});

for (const [kind, enter] of [
  ['has been deleted', 'mkdir gone; cd gone; rmdir ../gone'],
  ['is not named in UTF-8', String.raw`mkdir $'caf\xe9'; cd $'caf\xe9'`],
]) {
  homeTest(`it stays in a directory that ${kind}`, async (home) => {
    const term = await Terminal.start(home);
    const where = 'stat -c %i .';
    await term.run(`${enter}; ${where} > ~/outside; ftoggle run -- ${where} > ~/inside`);
    expect(home.read('inside')).toBe(home.read('outside'));
  });
}

homeTest("it has the caller's directory, variables and umask, and remembers no geometry", async (home) => {
  const term = await Terminal.wrapped(home);
  await term.enter(
    `cd /usr; umask 027; A=b ftoggle run --width 40 -- sh -c 'echo $PWD $A $(umask); read x'; echo "rc=$?"`,
  );
  await term.seeInside('/usr b 0027');
  await term.seeWindow(rect(30, 3, 40, 24));
  await term.enter('');
  await term.see('rc=0');
  expect(home.has('.local/state/ftoggle')).toBe(false);
});

for (const [where, start] of [
  ['in a window of its own', (home: Home) => Terminal.start(home)],
  ['inside the window', (home: Home) => Terminal.opened(home)],
] as const) {
  homeTest(
    `${where}, the command is found and run in --cwd, and a signal shows in its status`,
    async (home) => {
      home.write('sub/here', '#!/bin/sh\npwd; kill $$\n', { mode: 0o755 });
      const term = await start(home);
      await term.run('ftoggle run --cwd sub -- ./here > out; echo $? >> out');
      expect(home.read('out')).toBe(`${home.path('sub')}\n143\n`);
    },
  );

  homeTest(`${where}, PWD follows --cwd, and one that is no folder is named`, async (home) => {
    home.write('sub/file', '');
    const term = await start(home);
    await term.run(
      'for at in sub sub/file; do ftoggle run --cwd $at -- printenv PWD; echo $?; done > out 2>&1',
    );
    const refusal = `ftoggle: cannot start in '${home.path('sub/file')}': it is not a directory`;
    expect(home.read('out')).toBe(`${home.path('sub')}\n0\n${refusal}\n1\n`);
  });
}

homeTest('inside the window, a signal to the caller reaches the command', async (home) => {
  home.script('waits', `trap 'echo ended > out; exit' TERM; echo UP; ${waitFor('go')}`);
  const term = await Terminal.opened(home);
  await term.enter(`sh -c 'echo $$ > pid; exec ftoggle run -- waits'`);
  await term.seeInside('UP');
  process.kill(Number(home.read('pid')), 'SIGTERM');
  await eventually(() => expect(home.read('out')).toBe('ended\n'));
});

homeTest('a pinned window makes way, and comes back with the focus still below', async (home) => {
  const term = await Terminal.wrapped(home);
  await term.open(F12);
  await term.send(SHIFT_F[9] + SHIFT_F[8]);
  await term.see('typing below');
  await term.enter(`${ASK} > answer`);
  await term.seeInside('ASKING');
  await term.enter('yes');
  await term.see('typing below');
  await term.seeWindow(DEFAULT_BOX);
  await term.run('true');
  expect([home.read('answer'), (await home.ftoggle('capture')).stdout]).toEqual(['yes\n', '$\n']);
});

homeTest('it comes back when a window that took its place hides', async (home) => {
  const term = await Terminal.wrapped(home);
  await term.enter(`${ASK} > answer`);
  await term.seeInside('ASKING');
  await home.ftoggle('show');
  await term.seeInside(/^\$/);
  await term.send(F12);
  await term.seeInside('ASKING');
  await term.enter('yes');
  await eventually(() => expect(home.read('answer')).toBe('yes\n'));
});

for (const [shell, binding] of [
  ['bash', `pick() { READLINE_LINE="echo got-$(${ASK})"; }; bind -x '"\\C-g": pick'`],
  ['zsh', `pick() { LBUFFER="echo got-$(${ASK})"; }; zle -N pick; bindkey '^G' pick`],
  ['fish', `function pick; commandline "echo got-"(${ASK}); end; bind \\cg pick`],
] as const) {
  for (const wrap of [[], ['ftoggle', 'wrap', '--']]) {
    needing(shell)(`inside a key binding of ${[...wrap, shell].join(' ')}`, async (home) => {
      home.addToRc(shell, binding);
      const term = await Terminal.start(home, { command: [...wrap, shell] });
      await term.send('\x07');
      await term.seeInside('ASKING');
      await term.enter('it');
      await term.see('echo got-it');
      await term.enter('');
      await term.see(/^got-it/m);
    });
  }
}

homeTest('inside a window, also that of a run, the command just runs there', async (home) => {
  const term = await Terminal.start(home);
  await term.open('ftoggle run -- bash\r');
  await term.enter(`echo piped | ftoggle run -- sh -c 'cat; exit 4'; echo "rc=$?"`);
  await term.seeInside('piped\nrc=4');
});

homeTest("a failure's last words are kept, and a missing command is 127", async (home) => {
  const term = await Terminal.start(home);
  await term.enter(`ftoggle run -- ls /no/such; echo "rc=$?"; ftoggle run -- nothing; echo "rc=$?"`);
  await term.see(/ls: cannot access .*\nrc=2\nftoggle: cannot run the command 'nothing'.*\nrc=127/);
  expect(await home.ftoggle('run')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('needs a command'),
  });
  expect(await home.ftoggle('run', '--', 'true')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('a terminal is needed'),
  });
  await seeNothingLeft(home);
});

homeTest('a signal to the caller ends the command, and gives the terminal back', async (home) => {
  const term = await Terminal.start(home);
  await term.enter(`ftoggle run -- sh -c 'echo $FTOGGLE_HOST > pid; echo UP; exec sleep 99'; echo "rc=$?"`);
  await term.seeInside('UP');
  process.kill(Number(home.read('pid')), 'SIGTERM');
  await term.see('rc=143');
  await term.seeState({ type: 'normal', mouseTrackingMode: 'none' });
});

homeTest('the toggle says that it drops piped input, and names run', async (home) => {
  const term = await Terminal.start(home);
  await term.open('echo text | ftoggle\r');
  await term.hide();
  await term.see(/does not read this command's input; 'ftoggle run/);
});

homeTest('list names every window, and kill --all ends them, from inside one too', async (home) => {
  expect([(await home.ftoggle('list')).stdout, (await home.ftoggle('list', '--json')).stdout]).toEqual([
    '',
    '[]\n',
  ]);
  const term = await Terminal.start(home);
  await term.enter('ftoggle --name work --cwd /usr -- sleep 99');
  await term.seeWindow();
  await term.hide();
  await term.open();
  expect(JSON.parse((await home.ftoggle('list', '--json')).stdout)).toEqual([
    { name: 'default', visible: true, pid: (await home.status()).pid, job: 'bash', cwd: home.dir },
    { name: 'work', visible: false, pid: expect.any(Number), job: 'sleep', cwd: '/usr' },
  ]);
  expect((await home.ftoggle('list')).stdout).toBe(
    `NAME     STATE   JOB    DIRECTORY\ndefault  shown   bash   ${home.dir}\nwork     hidden  sleep  /usr\n`,
  );
  await term.enter('ftoggle kill --all');
  await term.seeNoWindow();
  await eventually(async () => expect((await home.ftoggle('list')).stdout).toBe(''));
});

/** Another account on the machine neither gets in nor gets in the way. */

import { chmodSync, chownSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { type Home } from '../../scripts/rig/home';
import { F12 } from '../../scripts/rig/keys';
import { eventually } from '../../scripts/rig/poll';
import { NOBODY, otherAccount, squat, withOtherAccount } from '../support/other-account';
import { waitFor } from '../support/shell';
import { Terminal } from '../support/terminal';

const clean = (home: Home) => rmSync(home.path('tmp/run'), { recursive: true });
const filesEnding = (home: Home, suffix: string) =>
  eventually(() => {
    const found = readdirSync(home.path('tmp/run')).filter((file) => file.endsWith(suffix));
    expect(found).not.toEqual([]);
    return found;
  });

/** Retries, because a wrapper that was just active makes the folder again. */
function takeOver(home: Home) {
  return eventually(() => {
    rmSync(home.path('tmp/run'), { recursive: true, force: true });
    mkdirSync(home.path('tmp/run'));
    chownSync(home.path('tmp/run'), NOBODY, NOBODY);
  });
}

describe('a folder that another account made anew', () => {
  withOtherAccount('is not dialled by a wrapper, which names the way out', async (home) => {
    const term = await Terminal.wrapped(home, { columns: 200 });
    await takeOver(home);
    const other = await squat(home, 'default.sock');
    await term.send(F12);
    await term.see('another user owns it; FTOGGLE_RUNTIME_DIR chooses another');
    await term.run('true');
    expect(other.heard()).toBe('');
  });

  withOtherAccount('gives a wrapper no keys, and gets none from its shell', async (home) => {
    const term = await Terminal.wrapped(home);
    const [keys] = await filesEnding(home, '.keys');
    await takeOver(home);
    const binding = { name: 'default', key: 'f2', options: { geometry: {}, command: ['touch', 'pwned'] } };
    home.write('mine', `${JSON.stringify(binding)}\n`);
    symlinkSync(home.path('mine'), home.path(`tmp/run/${keys}`));
    await term.run('eval "$(ftoggle init bash)"');
    await term.record();
    await term.send('\x1bOQ');
    await term.expectInput('\x1bOQ');
    expect(home.read('mine')).toBe(`${JSON.stringify(binding)}\n`);
  });

  withOtherAccount(
    "gets neither a hidden window's copies nor its SSH keys, and the shell is kept",
    async (home) => {
      const log = home.path('log');
      const term = await Terminal.wrapped(home, {
        env: { SSH_AUTH_SOCK: home.path('.bashrc'), FTOGGLE_LOG: log },
      });
      await term.open(F12);
      await term.enter(
        String.raw`${waitFor('go')}; printf '\e]52;c;aGk=\a'; test -S $SSH_AUTH_SOCK; echo socket=$?`,
      );
      await term.seeInside('socket=$?');
      await term.hide();
      await takeOver(home);
      const other = await squat(home, 'pts-999.wrap', 'default.agent');
      home.write('go', '');
      await eventually(() =>
        expect(home.read('log')).toMatch(/cannot find a wrapper: .*another user owns it/),
      );
      await term.open(F12);
      await term.seeInside('socket=1');
      await term.see('cannot use the runtime folder');
      expect(other.heard()).toBe('');
      await term.enter('exit');
      await term.seeNoWindow();
    },
  );

  withOtherAccount('has no script that the key runs, even by a link to a file of ours', async (home) => {
    home.init('bash');
    home.write('script', 'touch ~/pwned');
    const term = await Terminal.start(home, { columns: 200 });
    await takeOver(home);
    symlinkSync(home.path('script'), home.path('tmp/run/default.lend'));
    await term.send(F12);
    await term.see('another user owns it');
    expect(home.has('pwned')).toBe(false);
  });
});

withOtherAccount('what was planted while the folder was open is reported, and not used', async (home) => {
  mkdirSync(home.path('tmp/run'));
  chmodSync(home.path('tmp/run'), 0o777);
  const other = await squat(home, 'default.sock');
  home.write('tmp/run/default.lend', 'touch ~/pwned');
  chownSync(home.path('tmp/run/default.lend'), NOBODY, NOBODY);
  chmodSync(home.path('tmp/run'), 0o700);
  expect((await home.ftoggle('doctor')).stdout).toMatch(/^fault runtime +another user owns .*default\.sock/m);
  home.init('bash');
  await (await Terminal.start(home)).open(F12);
  expect([other.heard(), home.has('pwned')]).toEqual(['', false]);
});

withOtherAccount("a lock that is another user's is reported", async (home) => {
  mkdirSync(home.path('tmp/run'), { mode: 0o700 });
  mkdirSync(home.path('tmp/run/default.lock'));
  chownSync(home.path('tmp/run/default.lock'), NOBODY, NOBODY);
  expect((await home.ftoggle('doctor')).stdout).toMatch(/^fault runtime +another user owns .*default\.lock/m);
  expect((await home.ftoggle()).stderr).toMatch(/another user owns its lock.*FTOGGLE_RUNTIME_DIR/);
});

withOtherAccount(
  "neither an abstract address nor a server's title keeps the window from starting",
  async (home) => {
    const address = home.path('tmp/run/default.sock').padEnd(107);
    const code = `
    my $held = IO::Socket::UNIX->new(Local => "\\0$ARGV[0]", Listen => 5) or die $!;
    print "ready\\n"; $^F = 99; fork or exec { '/bin/sh' } 'ftoggle server default'; wait`;
    await otherAccount(home, code, [address], { FTOGGLE_RUNTIME_DIR: home.env.FTOGGLE_RUNTIME_DIR });
    await Terminal.opened(home);
    const { pid } = await home.status();
    expect(readFileSync('/proc/net/unix', 'utf8').split(address.trim())).toHaveLength(2);
    clean(home);
    expect((await home.status()).pid).toBe(pid);
  },
);

withOtherAccount("the log is not written through a link, or to another user's file", async (home) => {
  symlinkSync(home.path('.bashrc'), home.path('tmp/link'));
  home.write('tmp/theirs', '');
  chownSync(home.path('tmp/theirs'), NOBODY, NOBODY);
  for (const [file, reason] of [
    ['tmp/link', 'it is a symlink'],
    ['tmp/theirs', 'another user owns it'],
  ]) {
    const before = home.read(file);
    const { stdout } = await home.run('ftoggle', ['doctor'], { FTOGGLE_LOG: file });
    expect(stdout).toContain(`cannot write to ${home.path(file)}: ${reason}`);
    expect(home.read(file)).toBe(before);
  }
});

import { spawn } from 'node:child_process';
import { chmodSync, mkdirSync } from 'node:fs';
import { type Home } from '../../scripts/rig/home';
import { eventually } from '../../scripts/rig/poll';
import { homeTest, lacking } from './home-test';

export const NOBODY = 65534;

/** `homeTest` for tests that need a second account. The runtime folder is under a stand-in for /tmp. */
export const withOtherAccount: typeof homeTest = (title, body) => {
  const define = process.getuid!() === 0 ? homeTest : lacking('to run it: run the tests as root');
  define(title, (home) => {
    chmodSync(home.dir, 0o755);
    mkdirSync(home.path('tmp'));
    chmodSync(home.path('tmp'), 0o1777);
    home.env.FTOGGLE_RUNTIME_DIR = home.path('tmp/run');
    return body(home);
  });
};

/** Runs Perl as the other account, up to its first line. `heard()` is what it has printed since. */
export async function otherAccount(home: Home, code: string, args: string[], env = {}) {
  const program = `use IO::Socket::UNIX; $| = 1; umask 0; ${code}`;
  const child = spawn('perl', ['-e', program, ...args], { uid: NOBODY, gid: NOBODY, cwd: '/', env });
  home.cleanups.push(() => child.kill('SIGKILL'));
  let printed = '';
  child.stdout.on('data', (data) => (printed += data));
  child.stderr.on('data', (data) => (printed += data));
  await eventually(() => expect(printed).toMatch(/^ready\n/));
  return { heard: () => printed.slice('ready\n'.length) };
}

/** Makes the runtime folder, and listens at these sockets in it. It reports each visit. */
export function squat(home: Home, ...sockets: string[]) {
  const code = `
    use IO::Select; my $folder = shift; mkdir $folder;
    my $all = IO::Select->new(map { IO::Socket::UNIX->new(Local => "$folder/$_", Listen => 5) or die $! } @ARGV);
    print "ready\\n";
    while (1) { $_->accept and print "visited\\n" for $all->can_read(1) }`;
  return otherAccount(home, code, [home.env.FTOGGLE_RUNTIME_DIR, ...sockets]);
}

import { Pty } from '../../src/system/pty';
import { Mirror } from '../../src/tmux/mirror';

jest.mock('../../src/system/pty');
jest.useFakeTimers();

const REAL = '/dev/pts/7';

// A real client that was locked too may be unlocked again by the time the mirror is replaced.
test.each([
  ['awake', [{ client_tty: REAL, client_flags: 'attached' }], [[['lock-client', '-t', REAL]]]],
  ['locked too', [{ client_tty: REAL, client_flags: 'attached,suspended' }], []],
  ['not listed', [], []],
])("the mirror's lock is passed on only to an awake client: %s", async (_, clients, commands) => {
  const tmux = {
    command: () => ['tmux'],
    panesOn: async () => [],
    list: async () => clients,
    run: jest.fn(async () => ''),
  };
  new Mirror(tmux as never, REAL, { width: 80, height: 24 }, '/dev/pts/8', jest.fn());
  const [, , events] = jest.mocked(Pty).mock.lastCall!;
  events.output(Buffer.from('\x1b[?1l\x1b>'));
  await jest.runAllTimersAsync();
  expect(tmux.run.mock.calls).toEqual(commands);
});

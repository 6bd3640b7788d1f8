/** Callers with no terminal race for a wrapper's, and each hears how that went. */

import { eventually } from '../../scripts/rig/poll';
import { type Open } from '../../src/protocol/messages';
import { askSocket } from '../../src/protocol/sockets';
import { Router } from '../../src/server/router';

jest.mock('../../src/tmux/popup', () => ({}));
jest.mock('../../src/protocol/sockets', () => ({ askSocket: jest.fn() }));
jest.mock('../../src/server/wrapper-lookup', () => ({ lastUsedWrapper: async () => 'pts-0.wrap' }));
jest.mock('../../src/server/hosts/open-host', () => ({
  isFinalOffer: () => true,
  openHost: () => ({ lending: { terminal: { close() {} } } }),
}));

const summon = jest.mocked(askSocket);
const TOO_LARGE = 'this terminal is too large';

function setUp() {
  summon.mockReset().mockResolvedValue({ type: 'done', output: '' });
  const show = jest.fn((_host: unknown, { options }: Open) => [`shown for ${options.title}`]);
  const router = new Router({} as never, 'default', { show, requireStartable() {} } as never);
  /** Resolves to the last message that the client got, or to its error. */
  function open(title: string, more: object = {}) {
    const send = jest.fn();
    const request = { type: 'open', action: 'show', caller: { env: {} }, options: { title }, ...more };
    return router.open({ send, isOpen: true } as never, request as never).then(
      () => send.mock.lastCall[0],
      (error: Error) => error.message,
    );
  }
  const lend = (hotkey: boolean) => open('the lender', { hotkey, offer: {} });
  const refuseOnce = () =>
    show.mockImplementationOnce(() => {
      throw new Error(TOO_LARGE);
    });
  return { open, lend, refuseOnce };
}

const summoned = (times: number) => eventually(() => expect(summon).toHaveBeenCalledTimes(times));
const done = (...warnings: string[]) => ({ type: 'done', warnings });

test("the later caller's window serves both", async () => {
  const { open, lend } = setUp();
  const callers = [open('first'), open('second')];
  await summoned(2);
  await lend(true);
  expect(await Promise.all(callers)).toEqual([done(), done('shown for second')]);
});

test('both are told why the window cannot show', async () => {
  const { open, lend, refuseOnce } = setUp();
  const callers = [open('first'), open('second')];
  await summoned(2);
  refuseOnce();
  await lend(true);
  expect(await Promise.all(callers)).toEqual([TOO_LARGE, TOO_LARGE]);
});

test("the earlier caller is still served if the later one's lender cannot be reached", async () => {
  const { open, lend } = setUp();
  const first = open('first');
  await summoned(1);
  summon.mockRejectedValueOnce(new Error('no popup'));
  expect(await open('second')).toBe('no popup');
  await lend(true);
  expect(await first).toEqual(done('shown for first'));
});

test('a caller is told if the wrapper has gone meanwhile', async () => {
  const { open } = setUp();
  summon.mockResolvedValueOnce(undefined);
  expect(await open('first')).toBe('the terminal has closed');
});

test('a command that lends its own terminal meanwhile gets its own error', async () => {
  const { open, lend, refuseOnce } = setUp();
  const waiting = open('first');
  await summoned(1);
  refuseOnce();
  expect(await lend(false)).toBe(TOO_LARGE);
  await lend(true);
  expect(await waiting).toEqual(done('shown for first'));
});

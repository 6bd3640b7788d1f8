import { Loan, type Outcome } from '../../src/client/loan';
import { type Listener } from '../../src/protocol/channel';
import { type ToClient } from '../../src/protocol/messages';

/** Each server sends its messages and hangs up. Gives how the loan ended, and how many servers it tried. */
function lendTo(servers: ToClient[][]) {
  let tried = 0;
  async function connect() {
    const messages = servers[tried++] ?? [];
    const listen = (listener: Listener<ToClient>) =>
      queueMicrotask(() => {
        for (const message of messages) listener.message(message);
        listener.closed();
      });
    return { listen, send: jest.fn() };
  }
  return new Promise((done) => {
    const ended = (outcome: Outcome) => done({ ...outcome, tried });
    new Loan('default', { type: 'open' } as never, { connect, ended } as never);
  });
}

const DIED = 'the server ended unexpectedly';

test('a server that hangs up without a word is followed by a new one', async () => {
  expect(await lendTo([[], [{ type: 'done', status: 7 }]])).toMatchObject({ status: 7, tried: 2 });
});

test('after three such servers the loan fails', async () => {
  expect(await lendTo([])).toMatchObject({ error: DIED, tried: 3 });
});

test('a server that dies after drawing is not replaced, and its restore bytes are kept', async () => {
  const outcome = await lendTo([[{ type: 'restore', bytes: 'undo' }]]);
  expect(outcome).toMatchObject({
    loss: 'the last shell was lost: its server died',
    restore: 'undo',
    tried: 1,
  });
});

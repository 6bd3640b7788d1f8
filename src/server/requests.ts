/** Answers one client's messages. */

import { describe } from '../errors';
import { type Client, pieces } from '../protocol/channel';
import { type ToServer } from '../protocol/messages';
import { logFailure } from '../system/log';
import { type FloatingWindow } from './floating-window';
import { type Router } from './router';
import { type View } from './view/view';

/** `afterOpen` is as in `WindowKind`. */
export function serveRequests(
  client: Client,
  window: FloatingWindow,
  router: Router,
  afterOpen: () => void,
): void {
  /** The view on this client's terminal. */
  const own = (): View | undefined => (window.view?.host.lending.client === client ? window.view : undefined);

  async function answer(message: ToServer): Promise<void> {
    switch (message.type) {
      case 'open':
        // An ending server does not answer, so the client starts a new one when this one has gone. The hide cuts
        // short any wait for a stalled terminal, which would hold that up.
        return window.isEnding ? window.hide() : router.open(client, message).finally(afterOpen);
      case 'ping':
        return client.send({ type: 'pong' });
      case 'status':
        return client.send(window.status);
      case 'kill':
        // No answer is sent: the client takes the end of the connection for success.
        return window.close();
      case 'hide':
        await window.hide({ next: message.next });
        return client.send({ type: 'done' });
      case 'send':
        window.type(message.bytes);
        return client.send({ type: 'done' });
      case 'capture':
        for (const bytes of pieces(window.capture(message.scrollback)))
          client.send({ type: 'output', bytes });
        return client.send({ type: 'done' });
      case 'release':
        return own()?.end({ next: message.next });
      case 'reclaimed':
        return window.viewsOn(client).forEach((view) => view.receive(message));
      case 'input':
        // Relayed input that arrives after the hide belongs to the lender, so send it back.
        if (!own()) return client.send(message);
        return own()?.receive(message);
      default:
        return own()?.receive(message);
    }
  }

  client.listen({
    message(message) {
      answer(message).catch((error: unknown) => {
        logFailure(`answer the message '${message.type}'`, error);
        client.send({ type: 'error', text: describe(error) });
      });
    },
    drained: () => own()?.drained(),
    closed: () => own()?.end({ lender: 'absent' }),
  });
}

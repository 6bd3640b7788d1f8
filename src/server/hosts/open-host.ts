/** The one place that tells the hosts apart. */

import { Variable } from '../../protocol/addresses';
import { type Client } from '../../protocol/channel';
import { type Caller, type Offer } from '../../protocol/messages';
import { type Runtime } from '../../system/runtime';
import { Tmux } from '../../tmux/tmux';
import { type Host, type Lending } from './host';
import { type DeviceUse, openTerminal } from './lent-terminal';
import { PlainHost } from './plain-host';
import { TmuxHost } from './tmux-host';
import { WrapperHost } from './wrapper-host';

/**
 * Whether an offer needs no routing. A wrapper or a popup offers the terminal that the user looks at, but a
 * shell's terminal may lie inside one of those.
 */
export function isFinalOffer(caller: Caller, offer: Offer): boolean {
  return offer.cover !== undefined || Boolean(caller.env[Variable.TmuxClient]);
}

/** Returns undefined if the terminal cannot be opened, and must be relayed. `name` is the window's name. */
export function openHost(
  client: Client,
  caller: Caller,
  offer: Offer,
  runtime: Runtime,
  name: string,
): Host | undefined {
  const open = (use: DeviceUse, make: (lending: Lending) => Host): Host | undefined => {
    const terminal = openTerminal(client, offer, use);
    return terminal && make({ client, caller, offer, terminal });
  };
  const wrapped = offer.cover;
  if (wrapped) return open(WrapperHost.deviceUse, (lending) => new WrapperHost(lending, wrapped));
  const tmuxClient = caller.env[Variable.TmuxClient];
  const tmux = tmuxClient ? Tmux.of(caller.env) : undefined;
  if (!tmuxClient || !tmux) return open(PlainHost.deviceUse, (lending) => new PlainHost(lending));
  return open(
    TmuxHost.deviceUse,
    (lending) => new TmuxHost(lending, { tmux, client: tmuxClient, runtime, name }),
  );
}

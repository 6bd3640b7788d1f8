/** A popup's queries go unanswered, but tmux knows some things about the terminal of its client. */

import { type Facts, NO_FACTS } from '../emulator/facts';
import { type Tmux } from './tmux';

export interface ClientFacts {
  readonly facts: Facts;
  /** Whether tmux passes on keys with modifiers, such as Shift+Enter. */
  readonly hasExtendedKeys: boolean;
  /** Whether tmux's settings let it set the terminal's clipboard. */
  readonly setsClipboard: boolean;
}

/** The formats to ask for. A tmux that lacks one gives it as empty. `client_theme` came with 3.6. */
const FORMATS = [
  'client_tty',
  'client_cell_width',
  'client_cell_height',
  'client_theme',
  'extended-keys',
  'set-clipboard',
] as const;

/** The colours assumed for a light theme, since tmux tells only whether it is light or dark. */
const LIGHT_THEME = { '10': 'rgb:0000/0000/0000', '11': 'rgb:ffff/ffff/ffff' };

export async function clientFacts(tmux: Tmux, client: string): Promise<ClientFacts | undefined> {
  const known = (await tmux.list(['list-clients'], FORMATS)).find((each) => each.client_tty === client);
  if (!known) return undefined;
  const [width, height] = [Number(known.client_cell_width), Number(known.client_cell_height)];
  const hasExtendedKeys = /^(on|always)$/.test(known['extended-keys']);
  const facts = {
    osc: known.client_theme === 'light' ? LIGHT_THEME : {},
    cell: width > 0 && height > 0 ? { width, height } : NO_FACTS.cell,
    kittyKeyboard: hasExtendedKeys,
    otherKeys: hasExtendedKeys,
  };
  return { facts, hasExtendedKeys, setsClipboard: known['set-clipboard'] !== 'off' };
}

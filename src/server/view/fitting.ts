/** How one showing is fitted to its terminal: which keys it has, what it may send, and what it asks. */

import { type Settings } from '../../config/settings';
import { DEFAULT_NAME } from '../../constants';
import { type Bindings } from '../../input/keyboard';
import { type Offer } from '../../protocol/messages';
import { type Abilities, abilitiesOf } from '../../screen/abilities';
import { type Environment } from '../../system/proc';
import { type Questions } from './probe';
import { type Stage } from './stage';

/** The default window's key stands in for the toggle; another window's comes on top of it. */
export function bindingsFor(name: string, { keys }: Offer, settings: Settings): Bindings {
  const kept = name === DEFAULT_NAME && keys.length > 0 ? [] : settings.keys.toggle;
  return { ...settings.keys, toggle: [...new Set([...keys, ...kept])] };
}

export function abilitiesFor(kind: Stage['kind'], env: Environment, { terminal }: Settings): Abilities {
  // tmux takes everything, and reduces it for its own terminal.
  const found = {
    ...abilitiesOf(env),
    ...(kind === 'tmux' && ({ colors: 'truecolor', colorErase: true } as const)),
  };
  return terminal.colors === 'auto' ? found : { ...found, colors: terminal.colors };
}

export function questionsFor(
  kind: Stage['kind'],
  { cover }: Offer,
  { modern, colors, mayBeGnuScreen }: Abilities,
  settings: Settings,
): Questions {
  return {
    cursor: cover?.alternate === false,
    features: modern,
    trueColor: modern && !mayBeGnuScreen && settings.terminal.colors === 'auto' && colors !== 'truecolor',
    // A wrapper knows its modes, and a popup's are thrown away with it.
    modes: modern && kind === 'plain',
    cursorShape: modern && !mayBeGnuScreen && kind === 'plain',
    secondHand: kind === 'tmux',
    clipboard: settings.clipboard.read,
  };
}

/** What the settings and the host together make of one showing: its keys, what it may send, and what it asks. */

import { type Settings } from '../../config/settings';
import { DEFAULT_NAME } from '../../constants';
import { type Bindings } from '../../input/keyboard';
import { type Abilities } from '../../screen/abilities';
import { windowNotice } from '../../screen/window-notice';
import { type Host } from '../hosts/host';
import { type Entry } from './display';
import { type Probe, type Questions } from './probe';

/** The lender's keys replace the configured toggle for the default window, and add to it for any other. */
export function bindingsFor(name: string, { lending }: Host, settings: Settings): Bindings {
  const { keys } = lending.offer;
  const kept = name === DEFAULT_NAME && keys.length > 0 ? [] : settings.keys.toggle;
  return { ...settings.keys, toggle: [...new Set([...keys, ...kept])] };
}

function abilitiesFor({ traits }: Host, { terminal }: Settings): Abilities {
  return terminal.colors === 'auto' ? traits.abilities : { ...traits.abilities, colors: terminal.colors };
}

export function questionsFor({ traits }: Host, settings: Settings): Questions {
  const { modern, colors, mayBeGnuScreen } = traits.abilities;
  const takesDcs = modern && !mayBeGnuScreen;
  return {
    cursor: traits.needsCursor,
    features: modern,
    trueColor: takesDcs && settings.terminal.colors === 'auto' && colors !== 'truecolor',
    modes: modern && traits.guessesModes,
    cursorShape: takesDcs && traits.guessesModes,
    graphics: modern && traits.takesImages,
    secondHand: traits.suppliesFacts,
    clipboard: settings.clipboard.read,
  };
}

export function entryFor(host: Host, settings: Settings, bindings: Bindings, { opening }: Probe): Entry {
  const { traits, lending } = host;
  const abilities = abilitiesFor(host, settings);
  const inGnuScreen = abilities.mayBeGnuScreen && Boolean(lending.caller.env.STY);
  const notice = (keys: readonly string[]): string =>
    abilities.modern && traits.passesNotices ? windowNotice(keys, inGnuScreen) : '';
  return {
    abilities,
    height: lending.terminal.size.height,
    modes: lending.offer.modes,
    switchScreens: traits.switchesScreens,
    isRepaintedByLender: traits.repaints,
    before: opening.before,
    after: traits.prepare + notice(bindings.toggle) + opening.after,
    last: notice([]),
  };
}

/** What ftoggle's own keys do. */

import { KEY_STEP } from '../constants';
import { focusOf, type WindowEvent, type WindowState } from '../core/state';
import { type Keystroke } from './keys';

export const DEFAULT_KEYS = {
  toggle: ['f12'],
  move_left: ['ctrl+left'],
  move_right: ['ctrl+right'],
  move_up: ['ctrl+up'],
  move_down: ['ctrl+down'],
  narrower: ['shift+left'],
  wider: ['shift+right'],
  shorter: ['shift+up'],
  taller: ['shift+down'],
  maximize: ['shift+f11'],
  pin: ['shift+f9'],
  focus: ['shift+f8'],
  lock: ['shift+f12'],
  search: ['shift+f7'],
  copy: ['shift+f6'],
  // Many terminals keep Shift+PageUp for their own scrollback.
  scroll_up: ['shift+pageup', 'alt+pageup'],
  scroll_down: ['shift+pagedown', 'alt+pagedown'],
  help: ['shift+f1'],
} as const;

export type Action = keyof typeof DEFAULT_KEYS;
export type Bindings = Readonly<Record<Action, readonly string[]>>;
export const ACTIONS = Object.keys(DEFAULT_KEYS) as Action[];

/** What each action is called in hints, help and the man page. */
export const MEANINGS: Readonly<Record<Action, string>> = {
  toggle: 'hide',
  move_left: 'move left',
  move_right: 'move right',
  move_up: 'move up',
  move_down: 'move down',
  narrower: 'narrower',
  wider: 'wider',
  shorter: 'shorter',
  taller: 'taller',
  maximize: 'maximise',
  pin: 'pin',
  focus: 'switch focus',
  lock: 'lock',
  search: 'search',
  copy: 'select and copy',
  scroll_up: 'scroll up',
  scroll_down: 'scroll down',
  help: 'help',
};

const { x, y } = KEY_STEP;

/** The actions that the core carries out. */
export const WINDOW_EVENTS: Readonly<Partial<Record<Action, WindowEvent>>> = {
  move_left: { kind: 'move', by: { x: -x, y: 0 } },
  move_right: { kind: 'move', by: { x, y: 0 } },
  move_up: { kind: 'move', by: { x: 0, y: -y } },
  move_down: { kind: 'move', by: { x: 0, y } },
  narrower: { kind: 'resize', by: { x: -x, y: 0 } },
  wider: { kind: 'resize', by: { x, y: 0 } },
  shorter: { kind: 'resize', by: { x: 0, y: -y } },
  taller: { kind: 'resize', by: { x: 0, y } },
  maximize: { kind: 'maximize' },
  pin: { kind: 'pin' },
  focus: { kind: 'focus' },
  lock: { kind: 'lock' },
};

/** Whether a held key repeats the action. Repeating any other action would flip it back and forth. */
export function repeats(action: Action): boolean {
  const kind = WINDOW_EVENTS[action]?.kind;
  return kind === 'move' || kind === 'resize' || action === 'scroll_up' || action === 'scroll_down';
}

export function boundAction({ names }: Keystroke, bindings: Bindings): Action | undefined {
  for (const name of names) {
    const action = ACTIONS.find((candidate) => bindings[candidate].includes(name));
    if (action) return action;
  }
  return undefined;
}

/** The action a key has now; none if the key belongs to a program. */
export function actionFor(key: Keystroke, bindings: Bindings, state: WindowState): Action | undefined {
  const action = boundAction(key, bindings);
  if (focusOf(state) === 'backdrop') {
    return action === 'toggle' || action === 'focus' || action === 'pin' ? action : undefined;
  }
  return state.locked && action !== 'lock' ? undefined : action;
}

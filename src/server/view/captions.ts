/** The words on the window's frame. */

import { type Hint } from '../../chrome/chrome';
import { type Progress } from '../../emulator/progress';
import { keyLabel } from '../../input/key-names';
import { type Action, type Bindings, MEANINGS } from '../../input/keyboard';
import { type Session } from '../window/session';

const MOVES = ['move_left', 'move_right', 'move_up', 'move_down'] as const;
const RESIZES = ['narrower', 'wider', 'shorter', 'taller'] as const;
const ARROWS = ['left', 'right', 'up', 'down'];

const MOUSE_HELP: Hint[] = [
  ['Drag the top', 'move'],
  ['Drag an edge', 'resize'],
  ['Double-click the top', 'maximise'],
  ['Wheel', 'scroll'],
  ['Drag inside', 'select and copy'],
];

const COPY_HINTS: Hint[] = [
  ['Esc', 'leave'],
  ['y', 'copy'],
  ['v', 'select'],
  ['V', 'lines'],
  ['hjkl w b', 'move'],
  ['/', 'search'],
];

/** `shown` is how many of an action's keys to name. */
function keysFor(bindings: Bindings, actions: readonly Action[], shown = 1): Hint[] {
  return actions
    .filter((action) => bindings[action].length > 0)
    .map((action) => [bindings[action].slice(0, shown).map(keyLabel).join(', '), MEANINGS[action]]);
}

/** One hint, such as `Ctrl+arrows`, if the four actions are on the four arrows with the same modifiers. */
function arrowsFor(bindings: Bindings, actions: readonly Action[], meaning: string): Hint | undefined {
  const prefix = bindings[actions[0]!][0]?.replace(/left$/, '') ?? '';
  const isSet = actions.every((action, index) => bindings[action].join() === prefix + ARROWS[index]);
  return isSet ? [`${keyLabel(prefix)}arrows`, meaning] : undefined;
}

export function hints({ state, settings, viewport, program }: Session, bindings: Bindings): Hint[] {
  if (viewport.search) {
    return [
      ['Esc', 'close'],
      ['Up', 'older'],
      ['Down', 'newer'],
      ['Tab', 'select'],
    ];
  }
  if (viewport.copying) return COPY_HINTS;
  if (program.exit) return [['Enter', 'close']];
  if (state.pinned === 'backdrop') return keysFor(bindings, ['toggle', 'focus']);
  if (state.locked) return keysFor(bindings, ['lock']).map(([keys]) => [keys, 'unlock']);
  if (!settings.window.hints) return [];
  const arrows = [arrowsFor(bindings, MOVES, 'move'), arrowsFor(bindings, RESIZES, 'resize')];
  return [
    ...keysFor(bindings, state.pinned ? ['toggle', 'focus'] : ['toggle']),
    ...arrows.filter((hint) => hint !== undefined),
    ...keysFor(bindings, ['help']),
  ];
}

export function help(bindings: Bindings): Hint[] {
  const group = (actions: readonly Action[], meaning: string): Hint[] => {
    const arrows = arrowsFor(bindings, actions, meaning);
    return arrows ? [arrows] : keysFor(bindings, actions, 2);
  };
  const others = [
    'maximize',
    'pin',
    'focus',
    'lock',
    'search',
    'copy',
    'scroll_up',
    'scroll_down',
    'help',
  ] as const;
  return [
    ...keysFor(bindings, ['toggle'], 2),
    ...group(MOVES, 'move'),
    ...group(RESIZES, 'resize'),
    ...keysFor(bindings, others, 2),
    ...MOUSE_HELP,
  ];
}

function progressText({ state, percent }: Progress): string {
  if (percent === undefined) return state === 'running' ? 'busy' : state;
  return state === 'running' ? `${percent}%` : `${state} at ${percent}%`;
}

export function badge({ state, viewport, program: { emulator } }: Session): string {
  const depth = emulator.lines.depthOf(viewport.top);
  const parts = [
    viewport.search?.query && !viewport.search.match && 'no match',
    viewport.copying && 'copy',
    emulator.progress && progressText(emulator.progress),
    depth.lines > 0 && `${depth.lines}/${depth.of}`,
    state.locked && 'locked',
    state.pinned === 'window' && 'pinned',
    state.pinned === 'backdrop' && 'pinned, typing below',
  ];
  return parts.filter(Boolean).join(' | ');
}

export function exitNotice({ program: { exit } }: Session): string | undefined {
  return exit && `${exit.signal ? `killed by signal ${exit.signal}:` : 'exited with'} status ${exit.status}`;
}

/** The core's one entry: (state, event) → (state, effects). */

import { MIN_WINDOW } from '../constants';
import { moveBy, resizeBy } from './geometry';
import { pointer } from './pointer';
import { sameSize, type Size } from './rect';
import { focusOf, IDLE, type Step, type WindowEvent, windowRect, type WindowState, withRect } from './state';

/** The program's size, never below the minimum: a tiny screen clips the picture, and no text is lost. */
export function programSize(state: WindowState): Size {
  const { width, height } = windowRect(state);
  return { width: Math.max(width, MIN_WINDOW.width) - 2, height: Math.max(height, MIN_WINDOW.height) - 2 };
}

export function update(before: WindowState, event: WindowEvent): Step {
  const [state, ...effects] = apply(before, event);
  if (!sameSize(programSize(before), programSize(state))) {
    const repeats = event.kind === 'resize' || event.kind === 'screen' || state.gesture.kind === 'resizing';
    effects.push({ kind: 'fit', isFinal: !repeats });
  }
  if (state.wanted !== before.wanted) effects.push({ kind: 'remember' });
  if (focusOf(state) !== focusOf(before)) effects.unshift({ kind: 'focus', on: focusOf(state) });
  return [state, ...effects];
}

function apply(state: WindowState, event: WindowEvent): Step {
  if (event.kind === 'pointer') return pointer(state, event);
  // A drag is measured against the window and screen it began on, so changing either ends it.
  const still = { ...state, gesture: IDLE };
  switch (event.kind) {
    case 'move':
      return [withRect(still, moveBy(windowRect(state), event.by, state.screen))];
    case 'resize':
      return [withRect(still, resizeBy(windowRect(state), { x: 1, y: 1 }, event.by, state.screen))];
    case 'screen':
      return [{ ...still, screen: event.size }];
    case 'shown': {
      const focus = event.keepsFocus ? state.pinned : 'window';
      const pinned = event.canPin && state.pinned ? focus : undefined;
      return [{ ...still, screen: event.size, pinned, lastClick: undefined }];
    }
    case 'place':
      return [{ ...still, maximized: false, wanted: { ...state.wanted, ...event.wanted } }];
    case 'maximize':
      return [{ ...still, maximized: !state.maximized }];
    case 'lock':
      return [{ ...state, locked: !state.locked }];
    case 'pin':
      return [{ ...state, pinned: state.pinned ? undefined : 'window' }];
    case 'focus':
      return [{ ...state, pinned: focusOf(state) === 'window' ? 'backdrop' : 'window' }];
  }
}

/** What a press, a drag and a release mean, by the part of the window they begin on. */

import { DOUBLE_CLICK_MS } from '../constants';
import { moveBy, partAt, resizeBy } from './geometry';
import { fit } from './placement';
import { type Point, Rect, samePoint } from './rect';
import {
  type Effect,
  type Gesture,
  IDLE,
  type Layer,
  type PointerEvent,
  type Step,
  windowRect,
  type WindowState,
  withRect,
} from './state';

export function pointer(state: WindowState, event: PointerEvent): Step {
  const { gesture } = state;
  const ownButton = event.button === state.button;
  // A second press of the held button means that its release was lost.
  if (event.action === 'press' && (gesture.kind === 'idle' || ownButton)) return press(state, event);
  if (event.action === 'release' && ownButton) return release(state, event.at);
  if (gesture.kind === 'forwarding') {
    const effect = forward(state, gesture.to, event.at);
    if (event.action === 'motion' || event.action === 'wheel') return [state, effect];
    const others = gesture.others.filter((button) => button !== event.button);
    if (event.action === 'press') others.push(event.button);
    return [{ ...state, gesture: { ...gesture, others } }, effect];
  }
  if (gesture.kind === 'idle') return hover(state, event);
  return event.action === 'motion' ? drag(state, event.at) : [state];
}

function forward(state: WindowState, to: Layer, at: Point): Effect {
  return { kind: 'forward', to, at: to === 'window' ? windowRect(state).inner.local(at) : at };
}

function hover(state: WindowState, { action, at, programWantsMouse }: PointerEvent): Step {
  if (action === 'release') return [state];
  const { kind } = partAt(windowRect(state), at);
  if (kind === 'outside' && state.pinned && action === 'wheel')
    return [state, { kind: 'scroll', layer: 'backdrop' }];
  if (kind === 'outside' && state.pinned === 'backdrop') return [state, forward(state, 'backdrop', at)];
  if (kind !== 'inside') return [state];
  if (programWantsMouse) return [state, forward(state, 'window', at)];
  return action === 'wheel' ? [state, { kind: 'scroll', layer: 'window' }] : [state];
}

function press(before: WindowState, event: PointerEvent): Step {
  const { at, time, button } = event;
  const start = windowRect(before);
  const part = partAt(start, at);
  const last = before.lastClick;
  const count = last && samePoint(last.at, at) && time - last.time <= DOUBLE_CLICK_MS ? last.count + 1 : 1;
  const state: WindowState = {
    ...before,
    button,
    gesture: IDLE,
    lastClick: button === 0 ? { at, time, count } : undefined,
    pinned: before.pinned && (part.kind === 'outside' ? 'backdrop' : 'window'),
  };
  const begin = (gesture: Gesture, ...effects: Effect[]): Step => [{ ...state, gesture }, ...effects];
  const beginForwarding = (to: Layer): Step =>
    begin({ kind: 'forwarding', to, others: [] }, forward(state, to, at));

  if (part.kind === 'outside') {
    if (before.pinned === 'backdrop') return beginForwarding('backdrop');
    // Hiding waits for the release, which would otherwise reach whatever is underneath.
    return !before.pinned && event.hideOnOutsideClick ? begin({ kind: 'dismissing' }) : [state];
  }
  if (part.kind === 'inside' && event.programWantsMouse) return beginForwarding('window');
  if (button !== 0) return [state];
  if (part.kind === 'border') return begin({ kind: 'resizing', from: at, start, edges: part.edges });
  if (part.kind === 'inside') {
    const clicks = ((count - 1) % 3) + 1;
    return begin({ kind: 'selecting' }, { kind: 'select', at: start.inner.local(at), clicks });
  }
  if (count === 2) return [{ ...state, maximized: !state.maximized, lastClick: undefined }];
  return begin({ kind: 'moving', from: at, start: state.maximized ? restoredUnder(state, at) : start });
}

/** Dragging a maximised window restores it, with the pointer as far along its top border. */
function restoredUnder({ wanted, screen }: WindowState, at: Point): Rect {
  const { width, height } = fit(wanted, screen);
  return Rect.of(at.x - (at.x * width) / screen.width, 0, width, height);
}

function drag(before: WindowState, at: Point): Step {
  const { gesture, screen, lastClick } = before;
  if (lastClick && samePoint(lastClick.at, at)) return [before];
  const state = { ...before, lastClick: undefined };
  if (gesture.kind === 'selecting') {
    const text = windowRect(state).inner;
    const overshoot = at.y < text.y ? -1 : at.y > text.bottom ? 1 : 0;
    return [state, { kind: 'extend', at: text.local(at), overshoot }];
  }
  if (gesture.kind !== 'moving' && gesture.kind !== 'resizing') return [before];
  // Measured from the press, so overshooting a bound and coming back loses nothing.
  const by = { x: at.x - gesture.from.x, y: at.y - gesture.from.y };
  const rect =
    gesture.kind === 'moving'
      ? moveBy(gesture.start, by, screen)
      : resizeBy(gesture.start, gesture.edges, by, screen);
  return [withRect(state, rect)];
}

function release(before: WindowState, at: Point): Step {
  const { gesture } = before;
  const [dragged, ...effects] = drag(before, at);
  const state = { ...dragged, gesture: IDLE };
  switch (gesture.kind) {
    case 'dismissing':
      return [state, { kind: 'hide' }];
    case 'forwarding': {
      const [button, ...others] = gesture.others;
      const next = button === undefined ? state : { ...state, button, gesture: { ...gesture, others } };
      return [next, forward(state, gesture.to, at)];
    }
    case 'selecting':
      return [state, ...effects, { kind: 'copy' }];
    case 'resizing':
      return [state, { kind: 'fit', isFinal: true }];
    default:
      return [state];
  }
}

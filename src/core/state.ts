/** The window's state, the events that change it, and the effects they call for. */

import { type Edges } from './geometry';
import { fit, placeAt, type Placement } from './placement';
import { type Point, Rect, type Size } from './rect';

export type Layer = 'window' | 'backdrop';

/** What the held mouse button is doing. `start` is the window when the button went down. */
export type Gesture =
  | { readonly kind: 'idle' | 'selecting' | 'dismissing' }
  | { readonly kind: 'moving'; readonly from: Point; readonly start: Rect }
  | { readonly kind: 'resizing'; readonly from: Point; readonly start: Rect; readonly edges: Edges }
  /** `others` are the buttons that were pressed during the gesture and are still held. */
  | { readonly kind: 'forwarding'; readonly to: Layer; readonly others: readonly number[] };

export const IDLE: Gesture = { kind: 'idle' };

export interface WindowState {
  /** At least 1 × 1. */
  readonly screen: Size;
  readonly wanted: Placement;
  readonly maximized: boolean;
  readonly locked: boolean;
  /** Who has the focus while the window is pinned. */
  readonly pinned: Layer | undefined;
  readonly gesture: Gesture;
  /** The button that began `gesture`. */
  readonly button: number;
  readonly lastClick: { readonly at: Point; readonly time: number; readonly count: number } | undefined;
}

export interface PointerEvent {
  readonly kind: 'pointer';
  readonly action: 'press' | 'motion' | 'release' | 'wheel';
  /** 0 is the left button. */
  readonly button: number;
  readonly at: Point;
  /** Milliseconds on any steady clock. */
  readonly time: number;
  readonly programWantsMouse: boolean;
  readonly hideOnOutsideClick: boolean;
}

export type WindowEvent =
  | PointerEvent
  | { readonly kind: 'move' | 'resize'; readonly by: Point }
  | { readonly kind: 'screen'; readonly size: Size }
  | { readonly kind: 'place'; readonly wanted: Partial<Placement> }
  | { readonly kind: 'maximize' | 'lock' | 'pin' | 'focus' }
  | { readonly kind: 'shown'; readonly size: Size; readonly canPin: boolean; readonly keepsFocus?: boolean };

export type Effect =
  | { readonly kind: 'hide' | 'copy' }
  | { readonly kind: 'scroll'; readonly layer: Layer }
  /** The program's size changed. `isFinal` is false while more changes are likely. */
  | { readonly kind: 'fit'; readonly isFinal: boolean }
  | { readonly kind: 'remember' }
  | { readonly kind: 'focus'; readonly on: Layer }
  /** Hand the pointer event on; `at` is in the receiver's own coordinates. */
  | { readonly kind: 'forward'; readonly to: Layer; readonly at: Point }
  | { readonly kind: 'select'; readonly at: Point; readonly clicks: number }
  /** `overshoot` is -1 above the window's text, 1 below it. */
  | { readonly kind: 'extend'; readonly at: Point; readonly overshoot: number };

export type Step = readonly [state: WindowState, ...effects: Effect[]];

export function initialState(wanted: Placement, screen: Size): WindowState {
  return {
    screen,
    wanted,
    maximized: false,
    locked: false,
    pinned: undefined,
    gesture: IDLE,
    button: 0,
    lastClick: undefined,
  };
}

/** The outer rectangle, always wholly on screen. */
export function windowRect({ maximized, wanted, screen }: WindowState): Rect {
  return maximized ? Rect.of(0, 0, screen.width, screen.height) : fit(wanted, screen);
}

export function focusOf(state: WindowState): Layer {
  return state.pinned ?? 'window';
}

export function withRect(state: WindowState, rect: Rect): WindowState {
  if (rect.equals(windowRect(state))) return state;
  return { ...state, maximized: false, wanted: placeAt(state.wanted, rect, state.screen) };
}

export const isDragged = ({ gesture }: WindowState): boolean =>
  gesture.kind === 'moving' || gesture.kind === 'resizing';

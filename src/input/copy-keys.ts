/** The keys of copy mode. */

import { type CopyEvent, type Motion } from '../core/copy-mode';

export type CopyCommand =
  CopyEvent | { readonly kind: 'copy' | 'leave' | 'search' | 'older-match' | 'newer-match' };

/** Each key is what it types, or else its name. */
const MOTIONS: Readonly<Record<Motion, readonly string[]>> = {
  left: ['left', 'h'],
  right: ['right', 'l'],
  up: ['up', 'k'],
  down: ['down', 'j'],
  'next-word': ['w'],
  'previous-word': ['b'],
  'word-end': ['e'],
  'line-start': ['home', '0'],
  'first-character': ['^'],
  'line-end': ['end', '$'],
  'page-up': ['pageup', 'ctrl+b'],
  'page-down': ['pagedown', 'ctrl+f'],
  'half-page-up': ['ctrl+u'],
  'half-page-down': ['ctrl+d'],
  top: ['g'],
  bottom: ['G'],
};

const OTHERS: readonly (readonly [keys: readonly string[], command: CopyCommand])[] = [
  [['v', ' '], { kind: 'select', by: 'character' }],
  [['V'], { kind: 'select', by: 'line' }],
  [['enter', 'y'], { kind: 'copy' }],
  [['escape', 'q', 'ctrl+c'], { kind: 'leave' }],
  [['/', '?'], { kind: 'search' }],
  [['n'], { kind: 'older-match' }],
  [['N'], { kind: 'newer-match' }],
];

export function copyCommandFor(key: string): CopyCommand | undefined {
  const motion = (Object.keys(MOTIONS) as Motion[]).find((each) => MOTIONS[each].includes(key));
  return motion ? { kind: 'move', motion } : OTHERS.find(([keys]) => keys.includes(key))?.[1];
}

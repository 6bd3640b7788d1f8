import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { ifPresent } from '../system/attempt';

/** The shells in which ftoggle can also bind a key and complete its commands, and so has `init` output for. */
export const INIT_SHELLS = ['bash', 'zsh', 'fish'] as const;
export type InitShell = (typeof INIT_SHELLS)[number];

export const SHELLS = [...INIT_SHELLS, 'nu', 'xonsh', 'elvish', 'tcsh', 'ksh', 'mksh'] as const;
export type Shell = (typeof SHELLS)[number];

export const TARGETS = [...SHELLS, 'tmux'] as const;
export type Target = (typeof TARGETS)[number];

export const isInitShell = (target: Target): target is InitShell =>
  INIT_SHELLS.some((each) => each === target);

/** A name may carry a version, as `ksh93` and `zsh-5.9` do. */
export const shellNamed = (name: string): Shell | undefined =>
  SHELLS.find((each) => new RegExp(`^${each}([-.\\d]|$)`).test(name));

/** A link is followed first, because `ksh` may be mksh and `csh` may be tcsh. But bash as `sh` reads no ~/.bashrc. */
export function shellAt(path: string): Shell | undefined {
  const linked = basename(path) === 'sh' ? undefined : ifPresent(() => realpathSync(path));
  return shellNamed(basename(linked ?? '')) ?? shellNamed(basename(path));
}

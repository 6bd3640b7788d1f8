/** Wakes a program that has suspended itself on a pty where no shell is there to say `fg`. */

import { ifPresent } from './attempt';
import { Debounce } from './debounce';
import { childrenOf, hasSignal, hasTheKeyboard, processInfo } from './proc';

/** Ctrl+Z: plain, as kitty's protocol sends it with any lock keys on, and as modifyOtherKeys does. */
const SUSPEND_KEY = /\x1a|\x1b\[122(?::\d*)*;(?:5|69|133|197)(?::1)?u|\x1b\[27;5;122~/;
/** Time for a program to tidy its screen and suspend itself. */
const AFTER_KEY = { quietMs: 200, longestMs: 1000 };

/** A shell with job control must ignore both. Some other programs ignore one, as `timeout` does SIGTTOU. */
const controlsJobs = (pid: number): boolean =>
  hasSignal(pid, 'SigIgn', 'SIGTTOU') && hasSignal(pid, 'SigIgn', 'SIGTSTP');

/** `pid` and its descendants, but for those that a shell looks after. */
function unattended(pid: number): number[] {
  return controlsJobs(pid) ? [pid] : [pid, ...childrenOf(pid).flatMap(unattended)];
}

function wakeGroup(group: number): void {
  ifPresent(() => process.kill(-group, 'SIGCONT'));
}

export class Waker {
  private readonly looking = new Debounce(() => this.wakeAfterKeys(), AFTER_KEY.quietMs, AFTER_KEY.longestMs);
  private wasSuspendKeyTyped = false;

  /** `leader` is the child that the pty was made for. */
  constructor(private readonly leader: number) {
    process.on('SIGCHLD', this.wakeLeader);
    // It may have stopped before there was a listener.
    setImmediate(this.wakeLeader);
  }

  /** Only a child's stop is signalled. One further down, as in a script, is looked for after input. */
  noteInput(bytes: string): void {
    this.wasSuspendKeyTyped ||= SUSPEND_KEY.test(bytes);
    this.looking.touch();
  }

  close(): void {
    process.off('SIGCHLD', this.wakeLeader);
    this.looking.cancel();
  }

  private readonly wakeLeader = (): void => {
    if (processInfo(this.leader)?.state === 'T') wakeGroup(this.leader);
  };

  private wakeAfterKeys(): void {
    const { leader, wasSuspendKeyTyped } = this;
    this.wasSuspendKeyTyped = false;
    for (const info of unattended(leader).map(processInfo)) {
      if (info?.state === 'T' && info.session === leader && hasTheKeyboard(info)) wakeGroup(info.group);
    }
    // Linux discards SIGTSTP where no shell could act on it, and some editors then wait for SIGCONT unstopped.
    if (wasSuspendKeyTyped && !controlsJobs(leader)) wakeGroup(leader);
  }
}

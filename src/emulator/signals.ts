/** What a program sends past the screen to the person: bells, notifications and copies. */

import { type Terminal } from '@xterm/headless';

export type Signal =
  | { readonly kind: 'bell' }
  | { readonly kind: 'notify'; readonly payload: string }
  | { readonly kind: 'copy'; readonly target: string; readonly base64: string };

const MAX_NOTIFICATION_LENGTH = 8192;

/** For each OSC, whether a payload is a notification and nothing else. */
const NOTIFICATIONS: Readonly<Record<number, (data: string) => boolean>> = {
  // ConEmu's numbered commands also use OSC 9, and some of them run programs, so they are dropped.
  9: (data) => !/^\d+(;|$)/.test(data),
  // OSC 99 queries are dropped, because the terminal's answer would have nowhere to go.
  99: (data) => !/^(?:[^;]*:)?p=(?:\?|alive)/.test(data),
  777: (data) => data.startsWith('notify;'),
};

/** Drops OSC 99's click and close reports, which would be typed into whoever has the terminal by then. */
const withoutReports = (data: string): string =>
  data.replace(/^[^;]*/, (metadata) =>
    metadata
      .split(':')
      .filter((entry) => !/^(c=|a=.*report)/.test(entry))
      .join(':'),
  );

export function watchSignals(terminal: Terminal, emit: (signal: Signal) => void): void {
  terminal.onBell(() => emit({ kind: 'bell' }));
  for (const [code, isNotification] of Object.entries(NOTIFICATIONS)) {
    terminal.parser.registerOscHandler(Number(code), (data) => {
      if (data.length <= MAX_NOTIFICATION_LENGTH && isNotification(data)) {
        emit({ kind: 'notify', payload: `${code};${code === '99' ? withoutReports(data) : data}` });
      }
      return true;
    });
  }
  terminal.parser.registerOscHandler(52, (data) => {
    const [, target, base64] = /^([cpqs0-7]{0,12});([A-Za-z\d+/=]*)$/.exec(data) ?? [];
    if (target === undefined || base64 === undefined) return false;
    emit({ kind: 'copy', target, base64 });
    return true;
  });
}

export function signalBytes(signal: Signal): string {
  if (signal.kind === 'bell') return '\x07';
  if (signal.kind === 'copy') return `\x1b]52;${signal.target};${signal.base64}\x07`;
  // OSC 777 comes from urxvt, which ends strings with BEL; kitty's OSC 99 is specified with ST.
  return `\x1b]${signal.payload}${signal.payload.startsWith('99;') ? '\x1b\\' : '\x07'}`;
}

/** Starts ftoggle, or tmux's fastest form of the same thing, on a 160 × 50 pty. */

import { type Home } from '../rig/home';
import { F12 } from '../rig/keys';
import { Wire } from '../rig/wire';

function startTmux(home: Home, binding: (socket: string) => string): Promise<Wire> {
  const { socket } = home.tmux();
  const settings = "set -g status off\nset -g history-limit 10000\nset -as terminal-features ',xterm*:RGB'";
  home.write('conf', `${settings}\n${binding(socket)}\n`);
  return Wire.start(home, ['tmux', '-S', socket, '-f', 'conf']);
}

export const startWrapper = (home: Home): Promise<Wire> => Wire.start(home, ['ftoggle', 'wrap']);

export function startHotkey(home: Home): Promise<Wire> {
  home.init('bash');
  return Wire.start(home, ['bash']);
}

export async function startBinding(home: Home): Promise<Wire> {
  const { stdout } = await home.ftoggle('init', 'tmux');
  return startTmux(home, () => stdout);
}

export const startPane = (home: Home): Promise<Wire> => startTmux(home, () => '');

export const startPopup = (home: Home): Promise<Wire> =>
  startTmux(home, () => 'bind -n F12 display-popup -w 80% -h 80% -E bash');

export const startKeptPopup = (home: Home): Promise<Wire> =>
  startTmux(home, (socket) => {
    const attach = `env -u TMUX tmux -S ${socket} new -A -s float`;
    return `bind -n F12 if -F '#{==:#S,float}' detach { display-popup -w 80% -h 80% -E '${attach}' }`;
  });

export async function openWindow(wire: Wire): Promise<void> {
  await wire.quiet(300);
  wire.send(F12);
  await wire.quiet(800);
  await wire.until("clear; echo MAR''KER\r", 'MARKER');
}

/** The desktop's own clipboard, for terminals that ignore OSC 52. */

import { logged } from './attempt';
import { type Environment } from './proc';
import { findProgram, start } from './spawn';

type Command = readonly [string, ...string[]];

/** Each with the variable that shows that its desktop is within reach. */
const TOOLS: readonly (readonly [variable: string, ...command: Command])[] = [
  ['WSL_DISTRO_NAME', 'clip.exe'],
  ['WAYLAND_DISPLAY', 'wl-copy'],
  ['DISPLAY', 'xclip', '-selection', 'clipboard'],
  // Linux guests of a Mac are given one.
  ['PATH', 'pbcopy'],
  ['PATH', 'clip.exe'],
];

export function clipboardCommand(env: Environment): Command | undefined {
  for (const [variable, name, ...args] of TOOLS) {
    const program = env[variable] ? findProgram(name, env) : undefined;
    if (program) return [program, ...args];
  }
  return undefined;
}

/** Over SSH a tool would fill the wrong machine's clipboard, unless X is forwarded. */
export function isClipboardLocal(env: Environment): boolean {
  return !(env.SSH_CONNECTION || env.SSH_TTY) || /^localhost:/.test(env.DISPLAY ?? '');
}

function copyWith(command: Command, text: string, env: Environment): void {
  // clip.exe reads the console's code page unless the text is UTF-16, which it tells by a byte-order mark.
  const needsUtf16 = command[0].endsWith('.exe') && /[^\0-\x7f]/.test(text);
  // The tool may stay on to serve the clipboard, so nothing waits for it.
  const child = start(command, ['pipe', 'ignore', 'ignore'], { env, detached: true });
  child.on('error', logged('run the copy tool')).unref();
  child.stdin
    ?.on('error', logged('write to the copy tool'))
    .end(needsUtf16 ? Buffer.from(`\ufeff${text}`, 'utf16le') : text);
}

/** Uses a tool where the setting `how` calls for one, and says whether OSC 52 is wanted as well. */
export function copyLocally(
  text: string,
  how: 'auto' | 'osc52' | 'command',
  env: Environment,
): 'enough' | 'osc52' {
  // No terminal says whether it honours OSC 52. Windows Terminal is known to, and clip.exe is slow.
  const wantsTool = how === 'command' || (how === 'auto' && isClipboardLocal(env) && !env.WT_SESSION);
  const command = wantsTool ? clipboardCommand(env) : undefined;
  if (command) copyWith(command, text, env);
  return command && how === 'command' ? 'enough' : 'osc52';
}

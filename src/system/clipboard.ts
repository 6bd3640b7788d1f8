/** The desktop's own clipboard, for terminals that ignore OSC 52. */

import { attempt, logged } from './attempt';
import { type Environment } from './proc';
import { findProgram, start } from './spawn';

type Command = readonly [string, ...string[]];

interface Tool {
  /** The variable that is set when the tool's desktop is within reach. */
  readonly variable: string;
  readonly name: string;
  /** The arguments for each selection that it sets. PRIMARY is what a middle click pastes. */
  readonly selections: readonly (readonly string[])[];
}

const TOOLS: readonly Tool[] = [
  { variable: 'WSL_DISTRO_NAME', name: 'clip.exe', selections: [[]] },
  { variable: 'WAYLAND_DISPLAY', name: 'wl-copy', selections: [['--primary'], []] },
  {
    variable: 'DISPLAY',
    name: 'xclip',
    selections: [
      ['-selection', 'primary'],
      ['-selection', 'clipboard'],
    ],
  },
  // Linux guests of a Mac are given a pbcopy.
  { variable: 'PATH', name: 'pbcopy', selections: [[]] },
  { variable: 'PATH', name: 'clip.exe', selections: [[]] },
];

/** Alacritty shows an error bar if a tool takes X11's selection while it is taking that itself for OSC 52. */
const TERMINAL_FIRST_MS = 150;

const SET_CLIPBOARD_IN_POWERSHELL =
  'Set-Clipboard ([IO.StreamReader]::new([Console]::OpenStandardInput()).ReadToEnd())';

/** The commands that together copy a text; none if there is no tool. */
export function clipboardCommands(env: Environment): Command[] {
  for (const { variable, name, selections } of TOOLS) {
    const program = env[variable] ? findProgram(name, env) : undefined;
    if (program) return selections.map((args) => [program, ...args]);
  }
  return [];
}

/** Over SSH a tool would fill the wrong machine's clipboard, unless X is forwarded. */
export function isClipboardLocal(env: Environment): boolean {
  return !(env.SSH_CONNECTION || env.SSH_TTY) || /^localhost:/.test(env.DISPLAY ?? '');
}

/**
 * clip.exe reads the console's code page unless it guesses UTF-16, and would paste a byte-order mark.
 * It goes by zero bytes, so text with none is left to PowerShell, which is slower.
 */
function forWindows(command: Command, text: string, env: Environment): [Command, Buffer] {
  if (!/[^\0-\x7f]/.test(text)) return [command, Buffer.from(text)];
  const powershell = /[\0-\xff]/.test(text) ? undefined : findProgram('powershell.exe', env);
  if (!powershell) return [command, Buffer.from(text, 'utf16le')];
  return [
    [powershell, '-NoProfile', '-NonInteractive', '-Command', SET_CLIPBOARD_IN_POWERSHELL],
    Buffer.from(text),
  ];
}

function copyWith(tool: Command, text: string, env: Environment): void {
  const [command, bytes] = tool[0].endsWith('.exe') ? forWindows(tool, text, env) : [tool, Buffer.from(text)];
  // The tool may stay on to serve the clipboard, so nothing waits for it.
  const child = start(command, ['pipe', 'ignore', 'ignore'], { env, detached: true });
  child.on('error', logged('run the copy tool')).unref();
  child.stdin?.on('error', logged('write to the copy tool')).end(bytes);
}

/** Uses a tool where the setting `how` calls for one, and says whether OSC 52 is wanted as well. */
export function copyLocally(
  text: string,
  how: 'auto' | 'osc52' | 'command',
  env: Environment,
): 'enough' | 'osc52' {
  // No terminal says whether it honours OSC 52. Windows Terminal is known to, and clip.exe is slow.
  const wantsTool = how === 'command' || (how === 'auto' && isClipboardLocal(env) && !env.WT_SESSION);
  const commands = wantsTool ? clipboardCommands(env) : [];
  if (commands.length === 0) return 'osc52';
  const runTools = (): void => {
    for (const command of commands) copyWith(command, text, env);
  };
  if (how === 'command') {
    runTools();
    return 'enough';
  }
  setTimeout(() => attempt('start the copy tool', runTools), TERMINAL_FIRST_MS);
  return 'osc52';
}

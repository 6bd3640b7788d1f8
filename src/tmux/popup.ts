/** The borderless, full-size popup that tmux lends to a window. */

import findLenderSource from '../../shell/find-lender.sh';
import popupSource from '../../shell/popup.sh';
import bindingSource from '../../shell/ftoggle.tmux';
import { tmuxKeyName } from '../input/key-names';
import { Variable } from '../protocol/addresses';
import { type Environment } from '../system/proc';
import { oneLine, tmuxQuote } from '../system/quote';
import { type Runtime } from '../system/runtime';
import { selfCommand } from '../system/self';
import { output } from '../system/spawn';
import { Tmux } from './tmux';

/** `-EE` keeps the popup up after a failure, so that the error can be read. */
const POPUP = ['display-popup', '-B', '-EE', '-w', '100%', '-h', '100%'];

/** The popup's command, as several arguments so that tmux runs it itself, not through the user's shell. */
function launcher(name: string, key: string, uid: string, hotkeyArguments: readonly string[]): string[] {
  const [program, entry = ''] = selfCommand();
  const keyArguments = key ? [`--key=${key}`] : [];
  const command = ['hotkey', '--name', name, ...keyArguments, ...hotkeyArguments];
  return [
    '/bin/sh',
    '-c',
    `${oneLine(findLenderSource)} && exit; ${oneLine(popupSource)}`,
    'ftoggle',
    key,
    '',
    name,
    uid,
    program,
    entry,
    ...command,
  ];
}

/**
 * Lines for tmux.conf. `run-shell -C` expands the formats in the command, which `display-popup` would not.
 * Without `-b`, keys that came in one read with the hotkey would wait, and reach the pane at the next hide.
 */
export function tmuxBinding(name: string, key: string, hotkeyArguments: readonly string[]): string {
  // A placeholder for the user id. No argument can hold a NUL, so none is mistaken for it.
  const uid = '\0';
  const words = [
    ...POPUP,
    `-c "#{client_name}" -e "${Variable.TmuxClient}=#{client_tty}" -d "##{pane_current_path}"`,
    ...launcher(name, key, uid, hotkeyArguments).map((word) => (word === uid ? '"#{uid}"' : tmuxQuote(word))),
  ];
  const slots: Record<string, string> = {
    KEY: tmuxQuote(tmuxKeyName(key)),
    NAME: name,
    POPUP: words.join(' '),
  };
  return bindingSource.replace(/@(KEY|NAME|POPUP)@/g, (_, slot: string) => slots[slot]!);
}

/** Opens the popup on a client, in place of any other. Resolves when it closes. */
export function openPopup(
  tmux: Tmux,
  client: string,
  runtime: Runtime,
  name: string,
  key = '',
): Promise<string> {
  const variables = ['-e', `${Variable.TmuxClient}=${client}`, '-e', `FTOGGLE_RUNTIME_DIR=${runtime.path}`];
  const popup = [...POPUP, '-c', client, ...variables, ...launcher(name, key, `${process.getuid!()}`, [])];
  // tmux takes an argument that ends in a semicolon for the end of a command.
  const escaped = popup.map((word) => word.replace(/;$/, '\\;'));
  return output(tmux.command('display-popup', '-C', '-c', client, ';', ...escaped), {
    env: tmux.env,
    timeout: 0,
  });
}

/** Closes the lender's popup with a message. If its server hangs, tmux would keep it up, as its terminal is open. */
export async function closeOwnPopup(env: Environment, complaint: string): Promise<void> {
  const client = env[Variable.TmuxClient];
  if (!client) return;
  await Tmux.of(env)?.run([
    'display-popup',
    '-C',
    '-c',
    client,
    ';',
    'display-message',
    '-c',
    client,
    complaint,
  ]);
}

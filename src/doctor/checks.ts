/** `ftoggle doctor`: each check looks and changes nothing. */

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../../package.json';
import { ownEnvironment } from '../client/caller';
import { askServer } from '../client/servers';
import { configPath, loadConfig, xdgBase } from '../config/file';
import { describe, printable } from '../errors';
import { keyLabel } from '../input/key-names';
import { abilitiesOf } from '../screen/abilities';
import { ifPresent } from '../system/attempt';
import { clipboardCommands, isClipboardLocal } from '../system/clipboard';
import { log } from '../system/log';
import { type Environment, terminalOf } from '../system/proc';
import { shellQuote } from '../system/quote';
import { Runtime } from '../system/runtime';
import { selfFile } from '../system/self';
import { findProgram, findTool, output, requireProgram } from '../system/spawn';
import { checkVersion } from '../tmux/tmux';
import { checkBackdrop } from './backdrop';
import { keptKeys } from './kept-keys';
import { checkPty } from './pty';
import { type Verdict } from './verdict';

export interface Finding {
  readonly level: Verdict[0];
  readonly topic: string;
  readonly text: string;
}

type Check = (env: Environment, name: string) => Verdict[] | Promise<Verdict[]>;

const CHECKS: Readonly<Record<string, Check>> = {
  ftoggle() {
    return [['ok', `${version}, ${STANDALONE ? 'standalone' : `on Node ${process.versions.node}`}`]];
  },
  pty: checkPty,
  runtime() {
    const runtime = new Runtime();
    const foreign = runtime.within((folder) => folder.list().filter((file) => folder.isForeign(file)));
    if (foreign.length === 0) return [['ok', runtime.path]];
    return foreign.map((file) => [
      'fault',
      `another user owns ${runtime.path}/${file}; remove it, or choose another folder with FTOGGLE_RUNTIME_DIR`,
    ]);
  },
  async server(_, name) {
    const status = await askServer(new Runtime(), name, { type: 'status' });
    return [
      [
        'ok',
        status?.type === 'status' ? `running, pid ${status.pid}` : 'not running; it starts on first use',
      ],
    ];
  },
  settings(env) {
    const { problems } = loadConfig(env);
    if (problems.length > 0) return problems.map((problem) => ['fault', problem]);
    return [
      [
        'ok',
        existsSync(configPath(env))
          ? configPath(env)
          : `the defaults; to change them write ${configPath(env)}`,
      ],
    ];
  },
  shell(env) {
    const [shell = env.SHELL || '/bin/sh'] = loadConfig(env).settings.general.shell;
    requireProgram('shell', shell, env, '/');
    return [['ok', shell]];
  },
  terminal(env) {
    if (!terminalOf(process.pid)) return [['note', 'none here; run this in the terminal you want checked']];
    const { colors, utf8 } = abilitiesOf(env);
    const term = `TERM=${env.TERM ?? ''}`;
    return [
      colors === 'truecolor'
        ? ['ok', `${term}, true colour`]
        : [
            'note',
            `${term}, colours: ${colors}; if it has more and does not say so, set COLORTERM=truecolor`,
          ],
      utf8 ? ['ok', 'UTF-8'] : ['note', 'the locale is not UTF-8, so the border is ASCII; set LANG=C.UTF-8'],
    ];
  },
  backdrop: checkBackdrop,
  // The code of `setup` follows an upgrade in place, but not a second copy elsewhere.
  setup(env) {
    const folder = join(xdgBase(env, 'XDG_DATA_HOME', '.local/share'), 'ftoggle');
    const texts = (ifPresent(() => readdirSync(folder)) ?? []).map((file) =>
      readFileSync(join(folder, file), 'utf8'),
    );
    if (texts.length === 0 || texts.some((text) => text.includes(shellQuote(selfFile())))) return [];
    return [['note', "new terminals run another copy of ftoggle; 'ftoggle setup' changes them to this one"]];
  },
  async tmux(env) {
    const tmux = findProgram('tmux', env);
    if (!tmux) return [];
    const printed = (await output([tmux, '-V'])).trim();
    try {
      checkVersion(printed);
      return [['ok', printed]];
    } catch (error) {
      return [[env.TMUX ? 'fault' : 'note', describe(error)]];
    }
  },
  tools() {
    const uses = {
      stty: 'a start-up file cannot wrap its shell',
      prlimit: 'a new window does not get most of your ulimit settings',
    };
    const missing = Object.entries(uses).filter(([tool]) => !findTool(tool));
    return missing.map(([tool, loss]) => ['note', `${tool} is missing, so ${loss}; install it`]);
  },
  clipboard(env) {
    const [command] = isClipboardLocal(env) ? clipboardCommands(env) : [];
    if (command) return [['ok', `OSC 52 and ${command[0]}`]];
    return [
      ['ok', 'OSC 52; if copying does nothing, allow that in the terminal or install wl-copy or xclip'],
    ];
  },
  log(env) {
    if (!env.FTOGGLE_LOG) return [];
    const refusal = log('doctor runs');
    return [refusal ? ['fault', `cannot write to ${env.FTOGGLE_LOG}: ${refusal}`] : ['ok', env.FTOGGLE_LOG]];
  },
  keys(env) {
    const { keys } = loadConfig(env).settings;
    const toggle = keys.toggle.map(keyLabel).join(' or ') || 'no key';
    return [
      ['ok', `${toggle} toggles; 'ftoggle doctor --keys' shows what a key arrives as`],
      ...keptKeys(env, keys),
    ];
  },
};

export async function examine(name: string): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [topic, check] of Object.entries(CHECKS)) {
    let verdicts: Verdict[];
    try {
      verdicts = await check(ownEnvironment(), name);
    } catch (error) {
      verdicts = [['fault', describe(error)]];
    }
    // One cause can fail several checks, so each text is reported only once.
    const fresh = verdicts.filter(
      ([, text]) => !findings.some((finding) => finding.text === printable(text)),
    );
    findings.push(...fresh.map(([level, text]) => ({ level, topic, text: printable(text) })));
  }
  return findings;
}

/** Starts a program as exactly as a shell would. node-pty sets only the arguments, variables and directory. */

import { bytesFromText, hasRawBytes } from './bytes';
import { type Limits, prlimitOptions } from './limits';
import { type Environment } from './proc';
import { shellQuote } from './quote';
import { findTool } from './spawn';

export interface Launch {
  readonly command: readonly [string, ...string[]];
  /** The directory to start in. Empty for this process's own, even if that has been deleted. */
  readonly cwd: string;
  readonly env: Environment;
  /** The program's argv[0], where that is not the file: `-bash` makes a login shell. */
  readonly name?: string;
  readonly limits?: Limits;
  readonly umask?: number;
  /** The settings for the program's terminal, as `stty` takes them: its `-g` form, or words. */
  readonly terminalSettings?: string;
  /** Those of this process's streams 0, 1 and 2 that the program gets in place of its terminal. */
  readonly passedStreams?: readonly number[];
}

type Plain = Pick<Launch, 'command' | 'env'>;

/** Holds the script, which may quote secrets: other accounts can read arguments, but not variables. */
const SCRIPT_VARIABLE = 'FTOGGLE_SCRIPT';
/** Variables that bash would drop or act on as it starts, so the script exports them instead. */
const SPECIAL_TO_BASH = ['PS1', 'PS2', 'PS4', 'OLDPWD', 'BASH_ENV', 'LC_ALL'];

function quoteBytes(text: string): string {
  const spell = (char: string): string => `"$(printf '\\${bytesFromText(char)[0]!.toString(8)}')"`;
  const parts = text.split(/([\udc80-\udcff])/u);
  return parts.map((part) => (hasRawBytes(part) ? spell(part) : shellQuote(part))).join('');
}

/** Launches through bash, which can set argv[0] and passes on variables of any name, or else through `sh`. */
function throughShell(launch: Launch, terminal: string | undefined): Plain {
  const { command, env, name, terminalSettings, passedStreams = [] } = launch;
  const bash = findTool('bash');
  const stty = findTool('stty');
  const isSetByScript = ([key, value]: [string, string]): boolean =>
    SPECIAL_TO_BASH.includes(key) || (hasRawBytes(value) && /^[A-Za-z_]\w*$/.test(key));
  const variables = Object.entries(env);
  const steps = [`unset ${SCRIPT_VARIABLE}`];
  // Run stty in a substitution: as a job, bash would undo its settings if SHELLOPTS has `monitor`.
  if (stty && terminalSettings)
    steps.push(
      `: "$(${[stty, ...terminalSettings.split(' ')].map(shellQuote).join(' ')}${terminal ? ' </dev/tty' : ''})"`,
    );
  for (const [key, value] of variables.filter(isSetByScript))
    steps.push(`export ${key}=${quoteBytes(value)}`);
  const [file, ...args] = command;
  const words = !bash && name?.startsWith('-') ? [file, '-l', ...args] : command;
  if (words.some(hasRawBytes)) steps.push(`set -- ${words.map(quoteBytes).join(' ')}`);
  const rename = bash && name !== undefined ? `-a ${quoteBytes(name)} ` : '';
  // Opening a terminal makes it the controlling one of a new session.
  const streams = [0, 1, 2].filter((fd) => !passedStreams.includes(fd)).map((fd) => `${fd}<&3`);
  const attach = terminal ? `exec 3<>${shellQuote(terminal)} ${streams.join(' ')} 3<&-; ` : '';
  const script = `${attach}{ ${steps.join('; ')}; } 2>/dev/null; exec ${rename}"$@"`;
  const shell = bash ? ([bash, '--norc'] as const) : (['/bin/sh'] as const);
  return {
    command: [...shell, '-c', `eval "$${SCRIPT_VARIABLE}"`, 'ftoggle', ...words],
    env: {
      ...Object.fromEntries(variables.filter((each) => !isSetByScript(each))),
      [SCRIPT_VARIABLE]: script,
    },
  };
}

/**
 * What to start. Each helper in it replaces itself with the next, so the PID is the program's. Given the path of
 * a `terminal`, it opens that itself.
 */
export function plainLaunch(launch: Launch, terminal?: string): Plain {
  const texts = [...launch.command, ...Object.values(launch.env)];
  const needsShell =
    terminal || launch.name !== undefined || launch.terminalSettings || texts.some(hasRawBytes);
  const { command, env } = needsShell ? throughShell(launch, terminal) : launch;
  const options = prlimitOptions(launch.limits ?? {});
  const prlimit = options.length > 0 ? findTool('prlimit') : undefined;
  return { command: prlimit ? [prlimit, ...options, '--', ...command] : command, env };
}

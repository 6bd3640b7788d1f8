/** How ftoggle's processes find one another. */

export const enum Variable {
  /** The PID of the wrapper or server whose terminal a shell was started on. */
  Host = 'FTOGGLE_HOST',
  /** The name of the window a shell was started in. */
  Window = 'FTOGGLE_WINDOW',
  /** The file where `init` output registers its keys with the wrapper. */
  Keys = 'FTOGGLE_KEYS',
  /** The file where a wrapped shell writes its variables at each prompt. */
  Variables = 'FTOGGLE_VARIABLES',
  /** A path to the wrapper's pty. A shell elsewhere, as in tmux, inherits `Variables` and must not write there. */
  Pty = 'FTOGGLE_PTY',
  /** The last entry in `Variables`: the PID of the shell that wrote them. */
  Writer = 'FTOGGLE_WRITER',
  /** The file where saved `init` output of earlier releases answers with the shell's variables. */
  Environment = 'FTOGGLE_ENVIRONMENT',
  /** Set for a wrapper by tcsh, which overwrites the first character of its own name in /proc with a dash. */
  ShellName = 'FTOGGLE_SHELL_NAME',
  /** Set for the shell that `setup` tries out. */
  Trial = 'FTOGGLE_TRIAL',
  /** Those of the `ftoggle wrap` that started a shell. */
  Arguments = 'FTOGGLE_ARGUMENTS',
  /** How many wrappers of that command stand inside each other around a shell, also through their windows. */
  Depth = 'FTOGGLE_DEPTH',
  /** The PID of a wrapped shell that `exec ftoggle wrap` has started again. */
  Restarted = 'FTOGGLE_RESTARTED',
  /** Left by an rc line that did not wrap: the shell's PID, and the reason. */
  Unwrapped = 'FTOGGLE_UNWRAPPED',
  /** Carries NODE_OPTIONS past a wrapper, to its shell. */
  NodeOptions = 'FTOGGLE_NODE_OPTIONS',
  /** Set only in the tmux popup: the terminal of the client it is on. */
  TmuxClient = 'FTOGGLE_TMUX_CLIENT',
}

/** A server's title once it has the lock. It is not `node`, so that `pkill node` takes nobody's shell. */
export const serverTitle = (name: string): string => `ftoggle server ${name}`;

export const windowOfTitle = (title: string): string | undefined => /^ftoggle server (.+)$/.exec(title)?.[1];

/** The window of an `ftoggle run`, whose process is its server and keeps its own title. */
export const runName = (pid: number): string => `_run-${pid}`;

/** For a lender, which knows a window only by its name. A server has its `WindowKind`. */
export const kindOf = (name = ''): 'lasting' | 'run' => (/^_run-\d+$/.test(name) ? 'run' : 'lasting');

export const wrapperTitle = (program: string): string => `${program} (ftoggle wrap)`;

export const isWrapperTitle = (title: string): boolean => title.endsWith(wrapperTitle(''));

// Files in the runtime folder.

export const lockfile = (name: string): string => `${name}.pid`;

export const lockFolder = (name: string): string => `${name}.lock`;

export const lossNote = (name: string): string => `${name}.loss`;

export const serverSocket = (name: string): string => `${name}.sock`;

export const windowOfSocket = (file: string): string | undefined => /^(.+)\.sock$/.exec(file)?.[1];

/** `tty` is the terminal that the wrapper gives its shell. */
export const wrapperSocket = (tty: string): string => `${tty.replace('/dev/', '').replaceAll('/', '-')}.wrap`;

export const isWrapperSocket = (file: string): boolean => file.endsWith('.wrap');

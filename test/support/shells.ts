import { type Home } from '../../scripts/rig/home';
import { Terminal } from './terminal';

const POSIX = {
  prompt: "PS1='$ '",
  set: (name: string, value: string) => `export ${name}=${value}`,
  unset: (name: string) => `unset ${name}`,
  status: 'echo status$?',
  saveKind: '{ echo $0; set -o; } > ~/kind',
};

/**
 * How to say the same things in each shell. `newHooks` replaces whatever the shell runs at its prompt, and
 * `saveKind` writes to ~/kind whether it is a login shell.
 */
export const DIALECTS = {
  bash: {
    ...POSIX,
    rc: '.bashrc',
    source: '. ~/.bashrc',
    newHooks: 'unset PROMPT_COMMAND; PROMPT_COMMAND=(: :)',
  },
  // .ci/run links bash 4.4 under this name. Its PROMPT_COMMAND is one string.
  'old-bash': { ...POSIX, rc: '.bashrc', source: '. ~/.bashrc', newHooks: 'PROMPT_COMMAND=:' },
  zsh: { ...POSIX, rc: '.zshrc', source: '. ~/.zshenv', newHooks: 'precmd() { :; }; precmd_functions=()' },
  fish: {
    rc: '.config/fish/config.fish',
    prompt: "function fish_prompt; printf '$ '; end; set fish_greeting",
    set: (name: string, value: string) => `set -gx ${name} ${value}`,
    unset: (name: string) => `set -e ${name}`,
    status: 'echo status$status',
    saveKind: 'status > ~/kind',
    source: 'source ~/.config/fish/conf.d/+ftoggle.fish',
    newHooks: 'function mine --on-event fish_prompt; end',
  },
  nu: {
    rc: '.config/nushell/config.nu',
    prompt:
      "$env.PROMPT_COMMAND = ''; $env.PROMPT_COMMAND_RIGHT = ''; $env.PROMPT_INDICATOR = '$ '; $env.config.show_banner = false",
    set: (name: string, value: string) => `$env.${name} = '${value}'`,
    unset: (name: string) => `hide-env ${name}`,
    status: 'print $"status($env.LAST_EXIT_CODE)"',
    saveKind: '$nu.is-login | to text | save -f ~/kind',
    source: 'source ~/.config/nushell/env.nu',
    newHooks: '$env.config = {show_banner: false, hooks: {pre_prompt: [{ null }]}}',
  },
  xonsh: {
    rc: '.xonshrc',
    prompt: "$PROMPT = '$ '",
    set: (name: string, value: string) => `$${name} = '${value}'`,
    unset: (name: string) => `del $${name}`,
    status: "print(f'status{__xonsh__.history.rtns[-1]}')",
    saveKind: 'echo $XONSH_LOGIN > ~/kind',
    source: 'source ~/.xonshrc',
    newHooks: 'events.on_pre_prompt(lambda **_: None)',
  },
  elvish: {
    rc: '.config/elvish/rc.elv',
    prompt: "set edit:prompt = { put '$ ' }; set edit:rprompt = { }",
    set: (name: string, value: string) => `set-env ${name} ${value}`,
    unset: (name: string) => `unset-env ${name}`,
    status: undefined,
    saveKind: 'cat /proc/$pid/cmdline > ~/kind',
    source: 'eval (slurp <~/.config/elvish/rc.elv)',
    newHooks: 'set edit:before-readline = [{ }]',
  },
  tcsh: {
    rc: '.tcshrc',
    prompt: "set prompt = '$ '",
    set: (name: string, value: string) => `setenv ${name} ${value}`,
    unset: (name: string) => `unsetenv ${name}`,
    status: 'echo status$status',
    saveKind: 'echo $0 $?loginsh > ~/kind',
    source: 'source ~/.tcshrc',
    newHooks: 'alias precmd :',
  },
  ksh: { ...POSIX, rc: '.kshrc', source: '. ~/.kshrc', newHooks: "export PS1='$ '" },
  mksh: { ...POSIX, rc: '.mkshrc', source: '. ~/.mkshrc', newHooks: "export PS1='$ '" },
};

export type Dialect = keyof typeof DIALECTS;

/** A user of one shell, whose window runs bash. */
export class ShellUser {
  readonly dialect;
  readonly target: string;

  constructor(
    readonly home: Home,
    readonly shell: Dialect,
  ) {
    this.dialect = DIALECTS[shell];
    this.target = shell.replace('old-', '');
    home.write(this.dialect.rc, `${this.dialect.prompt}\n`);
    // Saves what a program gets.
    home.script('keep-env', 'exec env -0 > "$HOME/$1"');
    // Otherwise elvish's daemon is shared with every other home.
    home.env.XDG_RUNTIME_DIR = home.dir;
  }

  addToRc(line: string) {
    this.home.write(this.dialect.rc, `${line}\n`, { flag: 'a' });
  }

  async setUp(ftoggle = 'ftoggle') {
    expect(await this.home.run(ftoggle, ['setup', this.target])).toMatchObject({ status: 0, stderr: '' });
  }

  start(...args: string[]) {
    return Terminal.start(this.home, { command: [this.shell, ...args] });
  }
}

/** What `keep-env NAME` has saved. */
export function saved(home: Home, name: string) {
  const entries = home.read(name, 'latin1').split('\0').filter(Boolean);
  return Object.fromEntries(entries.map((entry) => entry.split(/=(.*)/s).slice(0, 2))) as Record<
    string,
    string
  >;
}

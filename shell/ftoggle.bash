# shellcheck shell=bash disable=SC2016,SC2154
# ftoggle for bash. Set below: __ftoggle_self, the command that printed this, and __ftoggle_lend, which
# lends the terminal to a running server without starting Node.

# Sets __ftoggle_command. Full paths still work after a version manager changes PATH.
__ftoggle_locate() {
  if [[ -x ${__ftoggle_self[0]} && -e ${__ftoggle_self[-1]} ]]; then
    __ftoggle_command=("${__ftoggle_self[@]}")
  elif [[ -x ${__ftoggle_self[-1]} ]]; then
    __ftoggle_command=("${__ftoggle_self[-1]}")
  else
    __ftoggle_command=(ftoggle)
  fi
}

# Arguments: name, key, the arguments of `ftoggle hotkey`.
__ftoggle_toggle() {
  local result=0 __ftoggle_command
  # What readline has switched on, for terminals that cannot be asked.
  if [[ ! -v __ftoggle_modes ]]; then
    __ftoggle_modes=
    [[ $(bind -v) != *'enable-bracketed-paste on'* ]] || __ftoggle_modes='paste'
    [[ $(bind -v) != *'enable-keypad on'* ]] || __ftoggle_modes+=,keypad
  fi
  "${__ftoggle_lend[@]}" "$2" "$__ftoggle_modes" "$1" "$EUID" || result=$?
  if ((result > 0 && result < 128)); then
    __ftoggle_locate
    command "${__ftoggle_command[@]}" hotkey --name "$1" --key="$2" --modes="$__ftoggle_modes" "${@:3}" || :
  fi
}

# Arguments: function, the line for the wrapper's key file, the key's sequences.
__ftoggle_bind() {
  [[ $- == *i* ]] || return 0
  # In a wrapped shell, this makes the key work inside programs too.
  if [[ -f ${FTOGGLE_KEYS-} && -O $FTOGGLE_KEYS && $PPID == "${FTOGGLE_HOST-}" ]]; then
    printf '%s\n' "$2" >>"$FTOGGLE_KEYS"
  fi
  [[ -o emacs || -o vi ]] || return 0
  local keymap sequence
  for keymap in emacs vi-insert vi-command; do
    for sequence in "${@:3}"; do bind -m "$keymap" -x "\"$sequence\": $1"; done
  done
}

# Replaces this shell with the same one, wrapped. Arguments: those of `ftoggle wrap`.
__ftoggle_wrap() {
  [[ $- == *i* && -t 0 && -t 1 && ${TERM:-dumb} != dumb && $PPID != "${FTOGGLE_HOST-}" ]] || return 0
  [[ -z ${BASH_EXECUTION_STRING+c}${TMUX-}${VSCODE_RESOLVING_ENVIRONMENT-} && -z $(jobs -p) ]] || return 0
  local __ftoggle_command words index
  mapfile -d '' words </proc/$$/cmdline || return 0
  # An rc file that was a pipe, or has removed itself, cannot be read again.
  for index in "${!words[@]}"; do
    case ${words[index]} in
      --rcfile | --init-file) [[ -f ${words[index + 1]} && ${words[index + 1]} != /dev/* ]] || return 0 ;;
    esac
  done
  __ftoggle_locate
  [[ $(command "${__ftoggle_command[@]}" wrap --rc check "$@" 2>/dev/null) == ready ]] || return 0
  # A login shell may be one by the dash before its name, which cannot be passed on.
  [[ ${words[0]} != -* ]] || words=(bash --login "${words[@]:1}")
  exec "${__ftoggle_command[@]}" wrap --rc start "$@" -- "$BASH" "${words[@]:1}"
}

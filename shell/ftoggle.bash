# shellcheck shell=bash disable=SC2016,SC2154
# The key and the prompt's hook for bash. Set below, as commands: __ftoggle_self, which printed this, and __ftoggle_lend.

# Sets __ftoggle_command, or fails if ftoggle is gone. Full paths still work after a version manager changes PATH.
__ftoggle_locate() {
  if [[ -x ${__ftoggle_self[0]} && -e ${__ftoggle_self[-1]} ]]; then
    __ftoggle_command=("${__ftoggle_self[@]}")
  elif [[ -x ${__ftoggle_self[-1]} ]]; then
    __ftoggle_command=("${__ftoggle_self[-1]}")
  else
    __ftoggle_command=(ftoggle)
    type -P ftoggle >/dev/null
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
  if ((result > 0 && result < 128)) && __ftoggle_locate; then
    # The rc files have set PATH by this time, so renewing finds a ftoggle that has moved.
    ! declare -F __ftoggle_renew >/dev/null || __ftoggle_renew || :
    command "${__ftoggle_command[@]}" hotkey --name "$1" --key="$2" --modes="$__ftoggle_modes" "${@:3}" || :
  fi
}

# Arguments: function, the line for the wrapper's key file, the key's sequences.
__ftoggle_bind() {
  [[ $- == *i* ]] || return 0
  local sequence
  if [[ -f ${FTOGGLE_KEYS-} && -O $FTOGGLE_KEYS ]] && __ftoggle_is_hosted; then
    # The wrapper takes the key before readline could.
    printf '%s\n' "$2" >>"$FTOGGLE_KEYS"
  else
    # The function ignores its argument, which keeps $_ as it was.
    for sequence in "${@:3}"; do __ftoggle_unbound+=("\"$sequence\": $1 \"\$_\""); done
  fi
}

__ftoggle_bind_waiting_keys() {
  [[ -v __ftoggle_unbound ]] && [[ -o emacs || -o vi ]] || return 0
  local keymap binding
  for keymap in emacs vi-insert vi-command; do
    for binding in "${__ftoggle_unbound[@]}"; do bind -m "$keymap" -x "$binding"; done
  done
  unset __ftoggle_unbound
}

# The time that `declare` takes to list grows as the square of all that is defined, which under ble.sh comes to
# 70 ms. So the variables are named to it, and a new bash, which has only the exported functions, is asked for those.
# Its answer is kept until the last word of a command, which is the argument, names a function.
__ftoggle_write_under_ble() {
  local - __ftoggle_names
  set +a
  if [[ ! -v __ftoggle_functions ]] || builtin declare -F -- "$1" >/dev/null; then
    __ftoggle_functions=$(BASH_ENV='' exec "$BASH" --norc -c 'builtin declare -fx')
  fi
  builtin compgen -e >|"$__ftoggle_file"
  builtin mapfile -t __ftoggle_names <"$__ftoggle_file"
  builtin declare -p -- "${__ftoggle_names[@]}" >|"$__ftoggle_file"
  [[ -z $__ftoggle_functions ]] || builtin printf '%s\n' "$__ftoggle_functions" >>"$__ftoggle_file"
}

# Each command has its own redirection, to keep out what a trap or a trace prints.
__ftoggle_write_declarations() {
  if [[ ${BLE_VERSION-} ]]; then
    __ftoggle_write_under_ble "${1-}"
  else
    builtin declare -px >|"$__ftoggle_file"
    builtin declare -fx >>"$__ftoggle_file"
  fi
  builtin echo "declare -x FTOGGLE_WRITER=\"$$\"" >>"$__ftoggle_file"
}

# Under a low `ulimit -f`, SIGXFSZ would end a shell that has no trap for it.
__ftoggle_write_variables() {
  builtin trap -p XFSZ >|"$__ftoggle_file"
  if [[ -s $__ftoggle_file ]]; then
    __ftoggle_write_declarations "$1"
  else
    builtin trap '' XFSZ
    __ftoggle_write_declarations "$1"
    builtin trap - XFSZ
  fi
}

__ftoggle_precmd() {
  __ftoggle_write_variables "$_" || :
} 2>/dev/null

__ftoggle_has_prompt_array() {
  ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501))
}

# Arguments: the lowest index to take, a command. An rc file's `PROMPT_COMMAND=…` replaces only index 0.
# Fails if the variable is read-only.
__ftoggle_run_at_prompt() {
  [[ ${PROMPT_COMMAND[*]-} != *"$2"* ]] || return 0
  local index=$1
  if __ftoggle_has_prompt_array; then
    while [[ ${PROMPT_COMMAND[index]+taken} ]]; do index=$((index + 1)); done
    printf -v "PROMPT_COMMAND[$index]" %s "$2"
  else
    printf -v PROMPT_COMMAND '%s\n%s' "${PROMPT_COMMAND-}" "$2"
  fi 2>/dev/null
}

# A shell on a wrapper's pty writes its variables to a file at each prompt, for a new window.
__ftoggle_find_file() {
  [[ /dev/stdin -ef ${FTOGGLE_PTY-} && -O ${FTOGGLE_VARIABLES-} ]] && ! shopt -q restricted_shell || return 0
  __ftoggle_file=$FTOGGLE_VARIABLES
  export -n __ftoggle_file
  : >|"$__ftoggle_file"
}

__ftoggle_share_variables() {
  [[ ${__ftoggle_file-} ]] || return 0
  # bash-preexec has a list of its own, which it runs unless the rc file has replaced its hook.
  if [[ ${PROMPT_COMMAND[*]-} == *__bp_* ]]; then
    [[ ${precmd_functions[*]-} == *__ftoggle_precmd* ]] || precmd_functions+=(__ftoggle_precmd)
    return 0
  fi
  [[ ${PROMPT_COMMAND[*]-} != *__ftoggle_write_* ]] || return 0
  # A child bash may inherit PROMPT_COMMAND without this code.
  local hook='{ [[ ! ${__ftoggle_file-} ]] || __ftoggle_write_variables "$_" || :; } 2>/dev/null'
  # By a DEBUG trap, timers and VS Code would take that for a typed command. A subshell sets off none.
  # __ftoggle_finishing has left any such trap in the file.
  if [[ -s $__ftoggle_file || ${TERM_PROGRAM-} == vscode ]]; then
    hook='(builtin trap "" XFSZ; [[ ! ${__ftoggle_file-} ]] || __ftoggle_write_declarations || :) 2>/dev/null'
  fi
  __ftoggle_run_at_prompt 99 "$hook" || :
}

# What must wait for the end of the rc files. They may replace PROMPT_COMMAND, and any `bind` starts readline,
# which would miss a later `set -o vi` or LS_COLORS. A function cannot see the DEBUG trap, so the caller
# leaves that in the file.
__ftoggle_finishing='trap -p DEBUG >|"${__ftoggle_file-/dev/null}"; __ftoggle_finish'
__ftoggle_finish() {
  [[ $- == *i* ]] || return 0
  local index
  for index in "${!PROMPT_COMMAND[@]}"; do
    [[ ${PROMPT_COMMAND[index]} != "$__ftoggle_finishing" ]] || unset 'PROMPT_COMMAND[index]' 2>/dev/null || :
  done
  __ftoggle_bind_waiting_keys
  __ftoggle_share_variables
}

# Fails before bash 5.1, where the rest of the rc file could too easily replace the hook.
__ftoggle_finish_at_prompt() {
  __ftoggle_has_prompt_array && __ftoggle_run_at_prompt 98 "$__ftoggle_finishing"
}

# Whether a file that is being read replaces the whole of PROMPT_COMMAND, and not just its index 0.
__ftoggle_may_lose_hook() {
  local file text
  for file in "${BASH_SOURCE[@]}"; do
    [[ -f $file && $file != /dev/* && $file != */ftoggle/init.bash ]] || continue
    read -r -d '' text <"$file"
    [[ $text != *'unset 'PROMPT_COMMAND* && $text != *PROMPT_COMMAND='('* ]] || return 0
  done
  return 1
}

# For where the rest of the rc file is still to come. An early `bind` is better than no key.
__ftoggle_finish_later() {
  [[ $- == *i* ]] || return 0
  __ftoggle_find_file
  if [[ -v __ftoggle_unbound ]] && __ftoggle_may_lose_hook; then __ftoggle_bind_waiting_keys; fi
  __ftoggle_finish_at_prompt || __ftoggle_finish
}

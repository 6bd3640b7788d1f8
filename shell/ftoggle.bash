# shellcheck shell=bash disable=SC2016,SC2154
# ftoggle for bash. Set below: __ftoggle_self, the command that printed this; __ftoggle_variables and
# __ftoggle_node_options, for that command alone; and the commands __ftoggle_lend and __ftoggle_after_wrapper.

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

# Readies a subshell to exec ftoggle. The user's NODE_OPTIONS is meant for other programs, and is replaced.
__ftoggle_prepare() {
  local variable
  __ftoggle_locate || exit
  for variable in "${__ftoggle_variables[@]}"; do [[ -v ${variable%%=*} ]] || export "${variable?}"; done
  export NODE_OPTIONS="${__ftoggle_node_options[*]}"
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

# Whether this shell's parent is a wrapper or a window.
__ftoggle_is_hosted() {
  [[ $PPID == "${FTOGGLE_HOST-}" ]]
}

# Arguments: function, the line for the wrapper's key file, the key's sequences.
__ftoggle_bind() {
  [[ $- == *i* ]] || return 0
  # In a wrapped shell, tell the wrapper of the key, so that it works inside programs too.
  if [[ -f ${FTOGGLE_KEYS-} && -O $FTOGGLE_KEYS ]] && __ftoggle_is_hosted; then
    printf '%s\n' "$2" >>"$FTOGGLE_KEYS"
  fi
  [[ -o emacs || -o vi ]] || return 0
  local keymap sequence
  for keymap in emacs vi-insert vi-command; do
    for sequence in "${@:3}"; do bind -m "$keymap" -x "\"$sequence\": $1"; done
  done
}

# Lets the wrapper ask for this shell's variables, which a new window gets. It asks by a key of its own, and
# only at a prompt. The trap is never set off: it shows, in /proc, that the key is bound.
__ftoggle_share_variables() {
  [[ $- == *i* && -O ${FTOGGLE_ENVIRONMENT-} ]] && [[ -o emacs || -o vi ]] || return 0
  local keymap
  for keymap in emacs vi-insert vi-command; do bind -m "$keymap" -x '"\e[7744~": __ftoggle_tell_variables'; done
  trap : URG
}

__ftoggle_tell_variables() {
  [[ ! -s ${FTOGGLE_ENVIRONMENT-} ]] || : "$({ /usr/bin/env -0 && echo; } >>"$FTOGGLE_ENVIRONMENT")"
}

# Has a wrapper start this shell again, and stands in for it. It returns only if there is no wrapper, with
# the reason in $reason. Arguments: name, key.
__ftoggle_supervise() {
  local verb rest wrapper='' settings='' patience=5
  reason=failed
  # A status above 128 means that read timed out after $patience seconds, which leaves $verb empty.
  while IFS=' ' read -r -t $patience verb rest || (($? > 128)); do
    case $verb in
      # Kill a wrapper that has not started in time: Node hangs if it can start only some of its threads.
      '') [[ $wrapper ]] || kill -KILL $! 2>/dev/null || : ;;
      declined) reason=$rest ;;
      starting)
        wrapper=${rest% *} settings=${rest#* } reason=died patience=86400
        trap '' INT USR1 USR2
        ;;
      moved) builtin cd -P "/proc/$wrapper/cwd" 2>/dev/null || : ;;
      ended) exec "${__ftoggle_after_wrapper[@]}" "$settings" ended "${rest% *}" "${rest#* }" ;;
    esac
  done 3< <(exec stty -g 2>/dev/null) < <(
    __ftoggle_prepare
    exec "${__ftoggle_command[@]}" --wrap-shell $$ "${COLUMNS-}x${LINES-}" "$@" <&3 2>/dev/null
  )
  [[ $wrapper ]] || return 0
  trap - INT USR1 USR2
  "${__ftoggle_after_wrapper[@]}" "$settings" "$reason" || :
}

# Wraps this shell, or leaves `ftoggle doctor` the reason why not. Arguments: name, key.
__ftoggle_wrap() {
  [[ $- == *i* && ! -v __ftoggle_tried && -z ${VSCODE_RESOLVING_ENVIRONMENT-} ]] || return 0
  [[ ${TMUX-} != *,$PPID,* ]] && ! __ftoggle_is_hosted || return 0
  __ftoggle_tried=1
  local reason
  if [[ -v BASH_EXECUTION_STRING ]]; then
    reason='command'
  elif [[ ! -t 0 || ! -t 1 ]]; then
    reason=redirected
  elif [[ ${TERM:-dumb} == dumb ]]; then
    reason=dumb
  elif jobs %% >/dev/null 2>&1; then
    reason='jobs'
  else
    __ftoggle_supervise "$@"
  fi
  export FTOGGLE_UNWRAPPED="$$ $reason"
}

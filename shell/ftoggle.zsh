# ftoggle for zsh. Set below: __ftoggle_self, the command that printed this; __ftoggle_variables and
# __ftoggle_node_options, for that command alone; and the commands __ftoggle_lend and __ftoggle_after_wrapper.

# Sets __ftoggle_command, or fails if ftoggle is gone. Full paths still work after a version manager changes PATH.
__ftoggle_locate() {
  if [[ -x $__ftoggle_self[1] && -e $__ftoggle_self[-1] ]]; then
    __ftoggle_command=("${__ftoggle_self[@]}")
  elif [[ -x $__ftoggle_self[-1] ]]; then
    __ftoggle_command=("$__ftoggle_self[-1]")
  else
    __ftoggle_command=(ftoggle)
    whence -p ftoggle >/dev/null
  fi
}

# Readies a subshell to exec ftoggle. The user's NODE_OPTIONS is meant for other programs, and is replaced.
__ftoggle_prepare() {
  emulate -L zsh
  local variable
  __ftoggle_locate || exit
  for variable in $__ftoggle_variables; do (( ${(P)+${variable%%=*}} )) || export $variable; done
  export NODE_OPTIONS="${__ftoggle_node_options[*]}"
}

# Arguments: name, key, the arguments of `ftoggle hotkey`.
__ftoggle_toggle() {
  emulate -L zsh
  local result=0 modes= hook
  local -a __ftoggle_command hooks
  # What the line editor has switched on, for terminals that cannot be asked.
  (( $#zle_bracketed_paste )) && modes=paste
  zstyle -a zle-line-init widgets hooks
  for hook in zle-line-init ${hooks#*:}; do
    [[ $functions[${widgets[$hook]#user:}] == *smkx* ]] && modes+=,keypad
  done
  $__ftoggle_lend "$2" "$modes" $1 $EUID <$TTY || result=$?
  if (( result > 0 && result < 128 )) && __ftoggle_locate; then
    # The rc files have set PATH by this time, so renewing finds a ftoggle that has moved.
    (( $+functions[__ftoggle_renew] )) && __ftoggle_renew
    # After an error message the prompt is drawn again below it.
    command $__ftoggle_command hotkey --name $1 --key="$2" --modes="$modes" "${@:3}" <$TTY || zle -I
  fi
  # With no alternate screen, the window has erased the prompt, so draw it again.
  [[ -z $TMUX && $TERM == (screen|linux|vt)* ]] && zle redisplay
  return 0
}

# Whether this shell's parent is a wrapper or a window.
__ftoggle_is_hosted() {
  [[ $PPID == "${FTOGGLE_HOST-}" ]]
}

# Arguments: function, the line for the wrapper's key file, the key's sequences.
__ftoggle_bind() {
  [[ -o interactive ]] || return 0
  emulate -L zsh
  # In a wrapped shell, tell the wrapper of the key, so that it works inside programs too.
  if [[ -f $FTOGGLE_KEYS && -O $FTOGGLE_KEYS ]] && __ftoggle_is_hosted; then
    print -r -- $2 >>$FTOGGLE_KEYS
  fi
  local keymap sequence
  zle -N $1
  for keymap in emacs viins vicmd; do
    for sequence in "${@:3}"; do bindkey -M $keymap $sequence $1; done
  done
}

# Lets the wrapper ask for this shell's variables, which a new window gets.
__ftoggle_share_variables() {
  [[ -o interactive && -O ${FTOGGLE_ENVIRONMENT-} ]] || return 0
  TRAPURG() {
    emulate -L zsh
    [[ ! -s ${FTOGGLE_ENVIRONMENT-} ]] || : "$({ /usr/bin/env -0; echo; } >>$FTOGGLE_ENVIRONMENT)"
    return 0
  }
}

# Reads $verb and $rest. Node hangs if it can start only some of its threads, so it gets 5 s to begin.
__ftoggle_next_report() {
  if [[ -z $wrapper ]]; then
    IFS=' ' read -rt 5 verb rest && return
    kill -KILL $launched 2>/dev/null
  fi
  IFS=' ' read -r verb rest
}

# Has a wrapper start this shell again, and stands in for it. It returns only if there is no wrapper, with
# the reason in $reason. Arguments: name, key.
__ftoggle_supervise() {
  # no_monitor keeps the wrapper in this process group. no_rcs keeps a hang-up from running ~/.zlogout twice.
  setopt no_monitor no_rcs
  local verb rest wrapper= settings= ending= launched=
  # If this was sourced by hand, the shell has a history that no_rcs would lose, so save it first.
  [[ -z $HISTFILE ]] || fc -AI 2>/dev/null
  reason=failed
  command stty -g 2>/dev/null | {
    print launching ${${:-/proc/self}:A:t}
    __ftoggle_prepare
    exec $__ftoggle_command --wrap-shell $$ ${COLUMNS}x$LINES "$@"
  } 2>/dev/null | while __ftoggle_next_report; do
    case $verb in
      launching) launched=$rest ;;
      declined) reason=$rest ;;
      starting)
        wrapper=${rest% *} settings=${rest#* } reason=died
        trap '' INT USR1 USR2
        ;;
      moved) builtin cd -qP /proc/$wrapper/cwd 2>/dev/null ;;
      ended) ending=$rest ;;
    esac
  done
  [[ -z $ending ]] || exec $__ftoggle_after_wrapper $settings ended ${=ending}
  [[ -z $wrapper ]] || $__ftoggle_after_wrapper $settings $reason
}

# Wraps this shell, or leaves `ftoggle doctor` the reason why not. Arguments: name, key.
__ftoggle_wrap() {
  emulate -L zsh
  [[ -o interactive && -z $__ftoggle_tried$VSCODE_RESOLVING_ENVIRONMENT ]] || return 0
  [[ $TMUX != *,$PPID,* ]] && ! __ftoggle_is_hosted || return 0
  typeset -g __ftoggle_tried=1
  local reason
  if (( $+ZSH_EXECUTION_STRING )); then
    reason=command
  elif [[ ! -t 0 || ! -t 1 ]]; then
    reason=redirected
  elif [[ ${TERM:-dumb} == dumb ]]; then
    reason=dumb
  elif jobs %% >/dev/null 2>&1; then
    reason=jobs
  else
    __ftoggle_supervise "$@"
  fi
  export FTOGGLE_UNWRAPPED="$$ $reason"
}

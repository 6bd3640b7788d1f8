# How zsh gets its wrapper. This comes first, since a shell that waits for one needs nothing else.
# __ftoggle_supervisor is set below, as a command.

# Whether this shell's parent is a wrapper or a window.
__ftoggle_is_hosted() {
  [[ $PPID == "${FTOGGLE_HOST-}" ]]
}

# Has a wrapper start this shell again, and does as the supervisor says. It returns only if there is no wrapper.
__ftoggle_follow_supervisor() {
  # no_monitor keeps the wrapper in this process group. no_rcs keeps a hang-up from running ~/.zlogout twice.
  setopt no_monitor no_rcs
  local verb rest ending=
  $__ftoggle_supervisor wrap $$ 2>/dev/null | while IFS=' ' read -r verb rest; do
    case $verb in
      starting) trap '' INT USR1 USR2 ;;
      moved) builtin cd -qP $rest 2>/dev/null ;;
      ended) ending=$rest ;;
      declined) export FTOGGLE_UNWRAPPED=$rest ;;
    esac
  done
  [[ -z $ending ]] || exec /bin/sh -c $ending
}

# Wraps this shell, or leaves `ftoggle doctor` the reason why not.
__ftoggle_wrap() {
  emulate -L zsh
  [[ -o interactive && -z $__ftoggle_tried ]] && ! __ftoggle_is_hosted || return 0
  typeset -g __ftoggle_tried=1
  if (( $+ZSH_EXECUTION_STRING )); then
    export FTOGGLE_UNWRAPPED="$$ command"
  elif [[ $zsh_eval_context[1] != file ]]; then
    export FTOGGLE_UNWRAPPED="$$ used"
  elif [[ ! -t 1 ]]; then
    export FTOGGLE_UNWRAPPED="$$ redirected"
  elif jobs %% >/dev/null 2>&1; then
    export FTOGGLE_UNWRAPPED="$$ jobs"
  else
    __ftoggle_follow_supervisor
  fi
}

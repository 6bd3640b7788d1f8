# shellcheck shell=bash disable=SC2016,SC2154
# How bash gets its wrapper. This comes first, since a shell that waits for one needs nothing else.
# __ftoggle_supervisor is set below, as a command.

# Whether this shell's parent is a wrapper or a window.
__ftoggle_is_hosted() {
  [[ $PPID == "${FTOGGLE_HOST-}" ]]
}

# Has a wrapper start this shell again, and does as the supervisor says. It returns only if there is no wrapper.
__ftoggle_follow_supervisor() {
  local verb rest has_started=''
  # Without -t, TMOUT would end the wait. A status above 128 is a time-out.
  while IFS=' ' read -r -u 3 -t 86400 verb rest || (($? > 128)); do
    case $verb in
      starting) has_started=1; trap '' INT USR1 USR2 ;;
      moved) builtin cd -P "$rest" 2>/dev/null || : ;;
      ended) exec /bin/sh -c "$rest" ;;
      declined) export FTOGGLE_UNWRAPPED=$rest ;;
    esac
  done 3< <(exec "${__ftoggle_supervisor[@]}" wrap $$ 2>/dev/null)
  [[ -z $has_started ]] || trap - INT USR1 USR2
}

# Wraps this shell, or leaves `ftoggle doctor` the reason why not.
__ftoggle_wrap() {
  [[ $- == *i* && ! -v __ftoggle_tried ]] && ! __ftoggle_is_hosted || return 0
  __ftoggle_tried=1
  if [[ -v BASH_EXECUTION_STRING ]]; then
    export FTOGGLE_UNWRAPPED="$$ command"
  elif [[ $- == *s* ]]; then
    # bash sets this flag once its start-up files are read. The rare `bash -s` is left alone too.
    export FTOGGLE_UNWRAPPED="$$ used"
  elif [[ ! -t 1 ]]; then
    export FTOGGLE_UNWRAPPED="$$ redirected"
  elif jobs %% >/dev/null 2>&1; then
    export FTOGGLE_UNWRAPPED="$$ jobs"
  else
    __ftoggle_follow_supervisor
  fi
}

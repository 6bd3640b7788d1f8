# ftoggle for ksh93. Both ~/.profile and the rc file read it.

function __ftoggle_write_variables {
  typeset __ftoggle_name IFS=$'\n'
  for __ftoggle_name in $(typeset +x); do
    # Not by `[[ == ]]`, which would change the user's .sh.match.
    case $__ftoggle_name in *[!A-Za-z0-9_]*) continue ;; esac
    [[ -v $__ftoggle_name ]] || continue
    eval "printf '%s=%s\0' $__ftoggle_name \"\$$__ftoggle_name\""
  done
  printf 'FTOGGLE_WRITER=%s\0' $$
}

function __ftoggle_follow_supervisor {
  typeset verb rest since
  # Ctrl+C in a pipeline would end a ksh that is still starting. The trap ends with this function.
  trap : INT
  # Without -t, TMOUT would end the wait. Only the clock tells a time-out from the end of the input.
  /bin/sh "$HOME/@SUPERVISOR@" start $$ 2>/dev/null |
    while since=$SECONDS verb=''; IFS=' ' read -r -t 86400 verb rest || ((SECONDS - since > 86000)); do
      case $verb in
        moved) command cd -P "$rest" 2>/dev/null ;;
        ended) exec /bin/sh -c "$rest" ;;
        declined) export FTOGGLE_UNWRAPPED="$rest" ;;
        share) __ftoggle_file=$rest ;;
      esac
    done
}

# HISTCMD is 0 until a command has been typed.
if [[ -z ${__ftoggle_tried-} && $- != *c* && -t 1 && $HISTCMD == 0 ]]; then
  __ftoggle_tried=1
  __ftoggle_follow_supervisor
fi

if [[ -n ${__ftoggle_file-} ]]; then
  # A discipline outlasts the rc file's PS1=…, but keeps ksh from setting its own prompt.
  [[ -v PS1 ]] || if [[ -O / ]]; then PS1='# '; else PS1='$ '; fi
  function PS1.get {
    { __ftoggle_write_variables >|"$__ftoggle_file"; } 2>/dev/null
  }
fi

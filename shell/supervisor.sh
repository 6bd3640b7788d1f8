# shellcheck shell=sh disable=SC2154,SC3013,SC3067
# The supervisor, which every shell's start-up code runs as its child. It has a wrapper start that shell again,
# and tells the waiting shell what to do. Set above: $ftoggle_program, _script, _node_options, _name and _key;
# and the functions ftoggle_set_variables, ftoggle_is_stale and ftoggle_write_again.
#
# Arguments: `wrap PID [COMMAND…]`, where COMMAND starts that shell if /proc cannot tell; `renew`, which
# succeeds if the code was out of date and has been written again; or `start …`, which is both.
#
# It prints these lines, and is silent where there is nothing to wrap or to explain:
#     starting          a wrapper has the terminal
#     moved PATH        go there, because terminals open a new tab in their child's directory
#     ended SCRIPT      the wrapped shell has ended; exec `sh -c SCRIPT` to end in the same way
#     declined TEXT     go on unwrapped, with TEXT in FTOGGLE_UNWRAPPED for `ftoggle doctor`
#     share PATH        this shell is inside a wrapper; write its variables there at each prompt

# Where sh is bash, an exported SHELLOPTS may have set these.
set +emu
# The shell that waits would never continue this script after Ctrl+Z.
trap '' TSTP
# In seconds. Node hangs if it can start only some of its threads.
patience=5

# Arguments: a prefix such as `timeout 5`, then ftoggle's. Full paths still work after a version manager
# changes PATH. The user's NODE_OPTIONS is meant for other programs, and is replaced.
ftoggle_exec() {
  prefix=$1
  shift
  if [ -x "$ftoggle_program" ] && [ -e "${ftoggle_script:-/}" ]; then
    set -- "$ftoggle_program" ${ftoggle_script:+"$ftoggle_script"} "$@"
  elif [ -x "$ftoggle_script" ]; then
    set -- "$ftoggle_script" "$@"
  else
    set -- ftoggle "$@"
  fi
  ftoggle_set_variables
  export NODE_OPTIONS="$ftoggle_node_options"
  # shellcheck disable=SC2086
  exec $prefix "$@"
}

ftoggle_renew() {
  ftoggle_is_stale && (ftoggle_write_again "timeout $patience") </dev/null >/dev/null
}

# `setup` tries a shell out with FTOGGLE_TRIAL set. That shell ends here, before the user's own code runs.
ftoggle_decline() {
  if [ "$FTOGGLE_TRIAL" ]; then
    printf '\nFTOGGLE_TRIAL %s\n' "$1" >/dev/tty
    echo 'ended exit'
  else
    printf 'declined %s %s\n' "$shell" "$1"
  fi
}

# Prints its own PID, and becomes the wrapper. Descriptor 3 keeps the shell waiting even if this script is killed.
ftoggle_launch() {
  read -r own _ </proc/self/stat
  echo "$own"
  ftoggle_exec '' --wrap-shell "$shell" supervised "$ftoggle_name" "$ftoggle_key" "$@"
}

ftoggle_mend_terminal() {
  # The wrapper may have died in the terminal's foreground, and not every shell would take that back.
  trap '' TTOU
  (ftoggle_exec "timeout $patience" --wrap-shell "$shell" reclaim) </dev/null >/dev/null
  stty "$settings" </dev/tty
  printf '\030\033[?2026l\033[m\0337\033[?1049l\033[?1000;1002;1003;1004;1006;2004;1l\033[?7;25h\033[=0u\033[>4m\033>'
  printf '\r\nftoggle: the wrapper ended unexpectedly; this is a new shell, not wrapped\n'
}

# Reads the wrapper's reports, which src/wrapper/supervised.ts lists.
ftoggle_follow() {
  trap '' INT TERM USR1 USR2
  read -r launched
  # shellcheck disable=SC2016
  report=$(trap - TERM; exec timeout $patience /bin/sh -c 'read -r line; printf %s "$line"')
  [ $? != 124 ] || kill -KILL "$launched"
  wrapper=''
  while [ "$report" ] || read -r report; do
    rest=${report#* }
    case $report in
      starting*) wrapper=${rest% *} settings=${rest#* }; echo starting ;;
      moved)
        # kitty goes by the directory of the newest process in its foreground, which is this one.
        cd -P "/proc/$wrapper/cwd" || :
        echo "moved /proc/$wrapper/cwd"
        ;;
      declined*) ftoggle_decline "$rest"; return ;;
      ended*) echo "ended kill -${rest#* } \$\$; exit ${rest% *}"; return ;;
    esac
    report=''
  done
  if [ "$wrapper" ]; then
    ftoggle_mend_terminal >/dev/tty
    ftoggle_decline died
  else
    ftoggle_decline failed
  fi
}

# Whether the shell is the child of a window or of tmux. Node would say so too, but only after its start.
ftoggle_has_host() {
  [ "$FTOGGLE_HOST$TMUX" ] || return 1
  while read -r field parent; do [ "$field" != PPid: ] || break; done <"/proc/$shell/status"
  case ,$FTOGGLE_HOST,${TMUX%,*}, in *,"$parent",*) return 0 ;; esac
  return 1
}

ftoggle_wrap() {
  shell=$1
  shift
  if [ /dev/stdin -ef "$FTOGGLE_PTY" ] && [ -O "$FTOGGLE_VARIABLES" ]; then
    echo "share $FTOGGLE_VARIABLES"
  elif [ "$VSCODE_RESOLVING_ENVIRONMENT" ] || ftoggle_has_host; then
    return
  elif [ ! -t 0 ]; then
    ftoggle_decline redirected
  elif [ "${TERM:-dumb}" = dumb ]; then
    ftoggle_decline dumb
  else
    trap : INT TERM USR1 USR2
    { stty -g | ftoggle_launch "$@" | ftoggle_follow; } 3>&1
  fi
}

exec 2>/dev/null
action=$1
shift
case $action in
  renew) ftoggle_renew; exit ;;
  start) ! ftoggle_renew || exec /bin/sh "$0" wrap "$@" ;;
esac
# Where sh is bash, this would cut a `read` short. It is kept until here, because xonsh gets this script's variables.
unset TMOUT
ftoggle_wrap "$@"
exit 0

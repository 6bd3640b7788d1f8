# shellcheck shell=sh disable=SC2154,SC3067
# Lends this terminal to a running server without starting Node. The server writes this file next to its
# socket, after lines that set $ftoggle_folder, _slots, _server, _heartbeat, _death and _line_above, and
# define ftoggle_exec.
# Arguments: key, modes. A status from 1 to 127 tells the caller to run the command instead, and 128 that a
# line was printed.

# A slot is two FIFOs that the server holds open, and goes to whoever creates its .taken file.
ftoggle_take_slot() {
  set -C
  for slot in $ftoggle_slots; do
    slot=/proc/self/fd/7/$slot
    [ -p "$slot.up" ] && [ -p "$slot.down" ] && true >"$slot.taken" && return
  done
  return 1
}

# Opens 4 to the server and 5 from it. Each owner is checked after the opening, so nothing can be swapped.
ftoggle_connect() {
  command exec 7<"$ftoggle_folder/." && [ -O /proc/self/fd/7 ] && ftoggle_take_slot || return 1
  # Opening a FIFO both ways never blocks. If the server is dead, descriptor 5 reads end of file at once.
  # shellcheck disable=SC2094
  command exec 4<>"$slot.up" 6<>"$slot.down" 5</proc/self/fd/6 6>&- || return 1
  [ -p /proc/self/fd/4 ] && [ -O /proc/self/fd/4 ] && [ -p /proc/self/fd/5 ] && [ -O /proc/self/fd/5 ]
}

# sh has no timed read, so a child interrupts it at each heartbeat.
ftoggle_start_clock() {
  [ -z "$clock" ] || return 0
  (
    trap 'kill $!; exit' TERM
    while sleep "$ftoggle_heartbeat" & wait $!; do kill -s URG $$ || exit; done
  ) </dev/null >/dev/null 2>&1 4>&- 5<&- &
  clock=$!
}

# Whether the server waits in its event loop, and so is neither stopped, blocked nor busy.
ftoggle_is_server_idle() {
  waiting_in=''
  { read -r waiting_in <"/proc/$ftoggle_server/wchan"; } 2>/dev/null
  case $waiting_in in
    ep_poll | do_epoll_wait) return 0 ;;
    *) return 1 ;;
  esac
}

ftoggle_disconnect() {
  trap - WINCH URG HUP INT QUIT TERM
  exec 4>&- 5<&-
  { [ -z "$clock" ] || kill "$clock"; printf %s "$restore" >/dev/tty; } 2>/dev/null
}

# Undoes part of the raw mode that the server left. A line editor mends the rest when its line ends.
ftoggle_mend_terminal() {
  stty isig iexten </dev/tty
}

# Has tmux, our parent, show the message and close the popup, which stays up while the server has its terminal open.
ftoggle_close_popup() {
  /proc/$PPID/exe display-popup -C -c "$FTOGGLE_TMUX_CLIENT" \; display-message -c "$FTOGGLE_TMUX_CLIENT" "$1"
}

ftoggle_tell_loss() {
  if [ "${FTOGGLE_TMUX_CLIENT-}" ]; then
    ftoggle_close_popup "ftoggle: $1"
  else
    # shellcheck disable=SC2059
    printf "$ftoggle_line_above" "ftoggle: $1" >/dev/tty
    return 128
  fi
}

# Takes the terminal back if a ping goes unanswered, since no key can hide the window of a hung server.
ftoggle_beat() {
  if [ -z "$unanswered" ]; then
    unanswered=1
    echo ping >&4
    return
  fi
  echo reclaimed >&4
  ftoggle_disconnect
  [ -z "$drawn" ] || ftoggle_mend_terminal
  complaint='ftoggle: the server does not answer; is it stopped?'
  if [ "${FTOGGLE_TMUX_CLIENT-}" ]; then
    ftoggle_close_popup "$complaint"
  elif [ -z "$drawn" ]; then
    echo "$complaint" >&2
  fi
  exit 0
}

ftoggle_lend() {
  # Asked first, because opening a FIFO wakes the server.
  was_idle=''
  if ftoggle_is_server_idle; then was_idle=1; fi
  ftoggle_connect 2>/dev/null || return 1
  exec 7<&-
  restore='' drawn='' verb='' clock='' unanswered=1
  trap 'woken=1; echo resize >&4' WINCH
  trap 'woken=1; ftoggle_beat' URG
  printf 'open %s %s %s\nping\n' $$ "${1:--}" "${2:--}" >&4
  # The clock's forks would slow the first frame by a quarter, so with an idle server they come after it.
  [ "$was_idle" ] || ftoggle_start_clock
  # Where sh is bash, TMOUT would cut the read short.
  while woken=''; TMOUT='' IFS=' ' read -r verb rest <&5 || [ "$woken" ]; do
    case $verb in
      pong)
        unanswered=''
        [ -z "$drawn" ] || ftoggle_start_clock
        ;;
      restore)
        # The answer to this ping follows the first frame.
        [ "$drawn" ] || echo ping >&4
        restore=$rest drawn=1
        trap 'woken=1; echo release >&4' HUP INT QUIT TERM
        ;;
      done | lost | retry) break ;;
    esac
  done
  ftoggle_disconnect
  case $verb in
    done) [ -z "$rest" ] || ftoggle_exec hotkey --name "$rest" --modes "$2" ;;
    lost) ftoggle_tell_loss "$rest" ;;
    retry) return 1 ;;
    *)
      # The server has died.
      [ "$drawn" ] || return 1
      ftoggle_mend_terminal
      ftoggle_tell_loss "$ftoggle_death"
      ;;
  esac
}

ftoggle_lend "$1" "$2"

# shellcheck shell=sh disable=SC2154
# Lends this terminal to a running server without starting Node. The server writes this file next to its
# socket, after lines that set $ftoggle_slots and $ftoggle_base and define ftoggle_exec. It forks nothing.
# Arguments: key, modes. A status from 1 to 127 tells the caller to run the command instead.

# A slot is two FIFOs that the server holds open, and goes to whoever creates its .taken file.
ftoggle_take_slot() {
  set -C
  for slot in $ftoggle_slots; do
    slot=$ftoggle_base.$slot
    [ -p "$slot.up" ] && [ -p "$slot.down" ] && { true >"$slot.taken"; } 2>/dev/null && return
  done
  return 1
}

ftoggle_lend() {
  ftoggle_take_slot || return 1
  # A FIFO opened both ways never blocks, and if the server is dead, 5 is at its end at once.
  # shellcheck disable=SC2094
  exec 4<>"$slot.up" 6<>"$slot.down" 5<"$slot.down" 6>&-
  trap 'woken=1; echo resize >&4' WINCH
  printf 'open %s %s %s\n' $$ "${1:--}" "${2:--}" >&4
  restore='' drawn='' verb=''
  while woken=''; IFS=' ' read -r verb rest <&5 || [ "$woken" ]; do
    case $verb in
      restore)
        restore=$rest drawn=1
        trap 'woken=1; echo release >&4' HUP INT QUIT TERM
        ;;
      done | retry) break ;;
    esac
  done
  exec 5<&- 4>&-
  trap - WINCH HUP INT QUIT TERM
  { printf %s "$restore" >/dev/tty; } 2>/dev/null
  case $verb in
    done) [ -z "$rest" ] || ftoggle_exec hotkey --name "$rest" --modes "$2" ;;
    retry) return 1 ;;
    *)
      [ "$drawn" ] || return 1
      # The server died with the terminal raw. A line editor mends the rest when its line ends.
      stty isig iexten </dev/tty
      return 0
      ;;
  esac
}

ftoggle_lend "$1" "$2"

# shellcheck shell=sh
# Cleans up after an `ftoggle run` that was killed outright: that one process both draws and lends.
# Arguments: the window's name, and the terminal. Descriptor 3 is the runtime folder.
restore='' program=''
while IFS=' ' read -r verb rest; do
  case $verb in
    restore) restore=$rest ;;
    program) program=$rest ;;
    done) exit ;;
  esac
done

if [ "$restore" ]; then
  printf %s "$restore" >"$2"
  # A line editor mends the rest of raw mode when its line ends.
  stty isig iexten <"$2"
fi
rm -rf "/proc/self/fd/3/$1".*
# The program has had a hang-up, with its terminal's end.
if [ "$program" ] && kill -s 0 -- "-$program"; then
  sleep 1
  kill -s KILL -- "-$program"
fi

# shellcheck shell=sh
# What the first shell runs once its wrapper is gone. Standard output is the terminal.
# Arguments: the terminal's settings, then `ended STATUS SIGNAL`, `died`, or the reason why none started.
# Each line must be a whole command, because the callers join the lines into one.
stty "$1" <&1 2>/dev/null
[ "$2" = ended ] && { [ "$4" = 0 ] || kill -"$4" $$; exit "$3"; }
[ "$2" = died ] || exit 0
printf '\030\033[?2026l\033[m\0337\033[?1049l\033[?1000;1002;1003;1004;1006;2004;1l\033[?7;25h\033[=0u\033[>4m\033>'
printf '\r\nftoggle: the wrapper ended unexpectedly; this is a new shell, not wrapped\n'

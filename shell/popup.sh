# shellcheck shell=sh disable=SC1090,SC3067
# Runs in the tmux popup: lends it to a running server, or else starts the command.
# Arguments: key, modes, name, user id, program, script (empty for the binary), the command's arguments.
# Each line is a whole command, because the binding holds them all on one.
_d=${FTOGGLE_RUNTIME_DIR:-/tmp/ftoggle-$4} _p=$5 _s=$6
_f=$_d/$3.lend
[ -O "$_d" ] && [ ! -L "$_d" ] && [ -O "$_f" ] && [ ! -L "$_f" ] && . "$_f" && exit
shift 6
[ -x "$_p" ] && [ -e "${_s:-$_p}" ] && exec "$_p" ${_s:+"$_s"} "$@"
[ -x "$_s" ] && exec "$_s" "$@"
exec ftoggle "$@"

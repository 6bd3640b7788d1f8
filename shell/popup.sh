# shellcheck shell=sh
# Runs in the tmux popup after find-lender.sh has failed, and starts the command.
# Arguments: key, modes, name, user id, program, script (empty for the binary), the command's arguments.
# Each line must be a whole command, because the binding joins the lines into one.
_p=$5 _s=$6
shift 6
[ -x "$_p" ] && [ -e "${_s:-$_p}" ] && exec "$_p" ${_s:+"$_s"} "$@"
[ -x "$_s" ] && exec "$_s" "$@"
exec ftoggle "$@"

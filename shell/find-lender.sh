# shellcheck shell=sh disable=SC1091,SC3067
# Runs the script that a running server leaves, which lends it the terminal without starting Node.
# Arguments: key, modes, name, user id. A status from 1 to 127 tells the caller to run the command instead.
# The folder and the script are checked through their descriptors, so that neither can be swapped afterwards.
# Each line must be a whole command, because the callers join the lines into one.
_d=${FTOGGLE_RUNTIME_DIR:-/tmp/ftoggle-$4} _p=/proc/self/fd
_f=$_p/7/$3.lend
_o() { command exec 7<"$_d/." && [ -O $_p/7 ] && [ ! -L "$_d" ] && [ -f "$_f" ] && [ ! -L "$_f" ] && command exec 8<"$_f" && [ -O $_p/8 ]; }
_o 2>/dev/null && . $_p/8

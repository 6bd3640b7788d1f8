# shellcheck shell=bash disable=SC1090,SC2154
# The end of setup's code for bash. The surest way to act after the rest of the start-up file is to read it from
# here. setup's line then finds __ftoggle_from empty, and returns.

# Whether setup's line, at $__ftoggle_from, is the first command of its file, which can then be read from here.
__ftoggle_is_first_in_file() {
  local from=${__ftoggle_from-}
  local number=${from%%:*} file=${from#*:} line
  [[ -f $file && $file == /* && $file != /dev/* ]] || return 1
  while ((--number > 0)) && IFS= read -r line; do
    [[ -z $line || $line == '#'* || $line == *' # ftoggle setup'* ]] || return 1
  done <"$file"
}

if __ftoggle_is_first_in_file; then
  __ftoggle_find_file
  # From bash 5.1 on, this binds the key even if Ctrl+C cuts the reading short.
  [[ ! -v __ftoggle_unbound ]] || __ftoggle_finish_at_prompt || :
  # Outside any function, so that what the file declares stays global.
  . "${__ftoggle_from#*:}"
  export -n __ftoggle_from=''
  eval "$__ftoggle_finishing"
else
  __ftoggle_finish_later
fi

# ftoggle for zsh. Set below: __ftoggle_self, the command that printed this, and __ftoggle_lend, which
# lends the terminal to a running server without starting Node.

# Sets __ftoggle_command. Full paths still work after a version manager changes PATH.
__ftoggle_locate() {
  if [[ -x $__ftoggle_self[1] && -e $__ftoggle_self[-1] ]]; then
    __ftoggle_command=("${__ftoggle_self[@]}")
  elif [[ -x $__ftoggle_self[-1] ]]; then
    __ftoggle_command=("$__ftoggle_self[-1]")
  else
    __ftoggle_command=(ftoggle)
  fi
}

# Arguments: name, key, the arguments of `ftoggle hotkey`.
__ftoggle_toggle() {
  emulate -L zsh
  local result=0 modes= hook
  local -a __ftoggle_command hooks
  # What the line editor has switched on, for terminals that cannot be asked.
  (( $#zle_bracketed_paste )) && modes=paste
  zstyle -a zle-line-init widgets hooks
  for hook in zle-line-init ${hooks#*:}; do
    [[ $functions[${widgets[$hook]#user:}] == *smkx* ]] && modes+=,keypad
  done
  $__ftoggle_lend "$2" "$modes" $1 $EUID <$TTY || result=$?
  if (( result > 0 && result < 128 )); then
    __ftoggle_locate
    # After an error message the prompt is drawn again below it.
    command $__ftoggle_command hotkey --name $1 --key="$2" --modes="$modes" "${@:3}" <$TTY || zle -I
  fi
  return 0
}

# Arguments: function, the line for the wrapper's key file, the key's sequences.
__ftoggle_bind() {
  [[ -o interactive ]] || return 0
  emulate -L zsh
  # In a wrapped shell, this makes the key work inside programs too.
  if [[ -f $FTOGGLE_KEYS && -O $FTOGGLE_KEYS && $PPID == "$FTOGGLE_HOST" ]]; then
    print -r -- $2 >>$FTOGGLE_KEYS
  fi
  local keymap sequence
  zle -N $1
  for keymap in emacs viins vicmd; do
    for sequence in "${@:3}"; do bindkey -M $keymap $sequence $1; done
  done
}

# Replaces this shell with the same one, wrapped. Arguments: those of `ftoggle wrap`.
__ftoggle_wrap() {
  emulate -L zsh
  [[ -o interactive && -t 0 && -t 1 && ${TERM:-dumb} != dumb && $PPID != "$FTOGGLE_HOST" ]] || return 0
  [[ -z ${ZSH_EXECUTION_STRING+c}$TMUX$VSCODE_RESOLVING_ENVIRONMENT && $#jobstates == 0 ]] || return 0
  local -a __ftoggle_command given
  __ftoggle_locate
  [[ $(command $__ftoggle_command wrap --rc check "$@" 2>/dev/null) == ready ]] || return 0
  given=(${(0)"$(</proc/$$/cmdline)"})
  # A login shell may be one by the dash before its name, which cannot be passed on.
  [[ $given[1] != -* ]] || given[1]=(zsh -l)
  # If ~/.zshenv set this, the new shell would never read that file.
  [[ $'\0'$(</proc/$$/environ) == *$'\0'ZDOTDIR=* ]] || unset ZDOTDIR
  exec $__ftoggle_command wrap --rc start "$@" -- ${${:-/proc/$$/exe}:A} $given[2,-1]
}

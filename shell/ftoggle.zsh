# The key and the prompt's hook for zsh. Set below, as commands: __ftoggle_self, which printed this, and __ftoggle_lend.

# Sets __ftoggle_command, or fails if ftoggle is gone. Full paths still work after a version manager changes PATH.
__ftoggle_locate() {
  if [[ -x $__ftoggle_self[1] && -e $__ftoggle_self[-1] ]]; then
    __ftoggle_command=("${__ftoggle_self[@]}")
  elif [[ -x $__ftoggle_self[-1] ]]; then
    __ftoggle_command=("$__ftoggle_self[-1]")
  else
    __ftoggle_command=(ftoggle)
    whence -p ftoggle >/dev/null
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
  if (( result > 0 && result < 128 )) && __ftoggle_locate; then
    # The rc files have set PATH by this time, so renewing finds a ftoggle that has moved.
    (( $+functions[__ftoggle_renew] )) && __ftoggle_renew
    # After an error message the prompt is drawn again below it.
    command $__ftoggle_command hotkey --name $1 --key="$2" --modes="$modes" "${@:3}" <$TTY || zle -I
  fi
  # With no alternate screen, the window has erased the prompt, so draw it again.
  [[ -z $TMUX && $TERM == (screen|linux|vt)* ]] && zle redisplay
  return 0
}

# Arguments: function, the line for the wrapper's key file, the key's sequences.
__ftoggle_bind() {
  [[ -o interactive ]] || return 0
  emulate -L zsh
  # In a wrapped shell, tell the wrapper of the key, so that it works inside programs too.
  if [[ -f $FTOGGLE_KEYS && -O $FTOGGLE_KEYS ]] && __ftoggle_is_hosted; then
    print -r -- $2 >>$FTOGGLE_KEYS
  fi
  local keymap sequence
  zle -N $1
  for keymap in emacs viins vicmd; do
    for sequence in "${@:3}"; do bindkey -M $keymap $sequence $1; done
  done
}

# Writes what `env -0` would, with no process.
__ftoggle_write_variables() {
  # A trace would show every value.
  { emulate -L zsh -o no_xtrace } 2>/dev/null
  # Under a low `ulimit -f`, this signal would end the shell.
  trap '' XFSZ
  local __ftoggle_name
  local -a __ftoggle_entries
  for __ftoggle_name in ${(k)parameters[(R)[sif]*-export*]}; do
    __ftoggle_entries+=("$__ftoggle_name=${(P)__ftoggle_name}")
  done
  { print -rN -- $__ftoggle_entries FTOGGLE_WRITER=$$ >|$__ftoggle_file } 2>/dev/null
  return 0
}

# Has a shell on a wrapper's pty write its variables at each prompt, for a new window.
__ftoggle_share_variables() {
  emulate -L zsh
  [[ -o interactive && $TTY -ef $FTOGGLE_PTY && -O $FTOGGLE_VARIABLES ]] || return 0
  typeset -g __ftoggle_file=$FTOGGLE_VARIABLES
  # At the first prompt, when the rc files can no longer replace the list.
  sched +0 __ftoggle_add_hook
}

__ftoggle_add_hook() {
  emulate -L zsh
  typeset -ga precmd_functions
  precmd_functions=(${precmd_functions:#__ftoggle_write_variables} __ftoggle_write_variables)
  __ftoggle_write_variables
}

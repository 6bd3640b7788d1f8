# ftoggle for tcsh, which has no functions. So this file reads itself again to follow the supervisor.
# Empty quotes before a builtin keep an alias from replacing it.

if ( "$argv" != __ftoggle_follow ) then
  # Until a command has been typed, there is no history. Some people keep none, but $_ is the command before this one.
  if ( ! $?command && ! $?__ftoggle_tried && -t 1 && -r "$HOME/@SUPERVISOR@" && \
      ${%_} == 0 && "`''history -h 1`" == "" ) then
    set __ftoggle_tried
    set __ftoggle_start_may_wait
    if ( $?savehist || $?savedirs ) then
      ( unset savehist savedirs ) >& /dev/null
      if ( $status ) then
        unset __ftoggle_start_may_wait
        setenv FTOGGLE_UNWRAPPED "$$ savehist or savedirs is read-only"
      endif
    endif
  endif

  if ( $?__ftoggle_start_may_wait ) then
    # At a hang-up or an exec, a waiting shell would run ~/.logout too, and save its empty history.
    if ( $?loginsh ) set __ftoggle_start_loginsh
    if ( $?savehist ) then
      # Its first word may be empty or missing, which differ. A copy of the whole list would drop an empty one.
      if ( $#savehist > 0 ) eval 'set __ftoggle_start_history_size = "$savehist[1]"'
      set __ftoggle_start_history_options = ( $savehist[2-]:q )
    endif
    if ( $?savedirs ) eval 'set __ftoggle_start_savedirs = "$savedirs"'
    unset loginsh savehist savedirs

    set __ftoggle_start_pid
    setenv FTOGGLE_SHELL_NAME "$0"
    /bin/sh -c 'echo "pid $$"; . "$0"' "$HOME/@SUPERVISOR@" start $$ | source "$HOME/@CODE@" __ftoggle_follow
    unsetenv FTOGGLE_SHELL_NAME
    # tcsh does not wait for that pipeline, which stays a job until it has ended and been listed as done.
    # `wait` would wait for the user's jobs too.
    /bin/sh -c 'while kill -0 "$0"; do sleep 0.01; done' "$__ftoggle_start_pid" >& /dev/null
    ''jobs >& /dev/null
    if ( $?__ftoggle_start_ending ) then
      exec /bin/sh -c "$__ftoggle_start_ending"
    endif

    if ( $?__ftoggle_start_loginsh ) set loginsh
    if ( $?__ftoggle_start_savedirs ) eval 'set savedirs = "$__ftoggle_start_savedirs"'
    if ( $?__ftoggle_start_history_size ) then
      set savehist = ( "$__ftoggle_start_history_size" $__ftoggle_start_history_options:q )
    else if ( $?__ftoggle_start_history_options ) then
      set savehist = ()
    endif
    # That path has gone with its wrapper.
    if ( "$cwd" =~ /proc/*/cwd ) then
      set __ftoggle_start_directory = "`/bin/sh -c 'pwd -P 2>/dev/null'`"
      if ( -d "$__ftoggle_start_directory" ) ''cd "$__ftoggle_start_directory"
    endif
    unset __ftoggle_start_*
  endif

  if ( $?__ftoggle_file ) then
    # With no tperiod, this runs at each prompt, and leaves precmd to the user. `env -0` would be a job,
    # which the user's jobcmd and time would report.
    alias periodic "''printenv >! $__ftoggle_file; ''echo FTOGGLE_WRITER=$$ >>! $__ftoggle_file"
  endif
else
  while ( 1 )
    set __ftoggle_start_line = "$<"
    if ( "$__ftoggle_start_line" == "" ) break
    set __ftoggle_start_words = ( $__ftoggle_start_line:x )
    set __ftoggle_start_rest = "$__ftoggle_start_words[2-]"
    switch ( "$__ftoggle_start_words[1]" )
    case pid:
      set __ftoggle_start_pid = "$__ftoggle_start_rest"
      breaksw
    case moved:
      # Inside a loop, this does not run the user's cwdcmd.
      if ( -x "$__ftoggle_start_rest" ) ''cd "$__ftoggle_start_rest"
      breaksw
    case ended:
      set __ftoggle_start_ending = "$__ftoggle_start_rest"
      breaksw
    case declined:
      setenv FTOGGLE_UNWRAPPED "$__ftoggle_start_rest"
      breaksw
    case share:
      set __ftoggle_file = "$__ftoggle_start_rest"
    endsw
  end
endif

# ftoggle for fish. Set below: __ftoggle_self, the command that printed this; __ftoggle_variables and
# __ftoggle_node_options, for that command alone; and the commands __ftoggle_lend and __ftoggle_after_wrapper.

# Prints the command, a word a line, or fails if ftoggle is gone. Full paths still work after a version
# manager changes PATH.
function __ftoggle_locate
    if test -x $__ftoggle_self[1] -a -e $__ftoggle_self[-1]
        printf '%s\n' $__ftoggle_self
    else if test -x $__ftoggle_self[-1]
        printf '%s\n' $__ftoggle_self[-1]
    else
        command -s ftoggle
    end
end

# Prints the command for a ftoggle that runs no user programs itself, without the NODE_OPTIONS meant for them.
function __ftoggle_own_command
    printf '%s\n' /usr/bin/env "NODE_OPTIONS=$__ftoggle_node_options"
    for variable in $__ftoggle_variables
        set -q (string split -m1 = $variable)[1]; or printf '%s\n' $variable
    end
    __ftoggle_locate
end

# Arguments: name, key, the arguments of `ftoggle hotkey`.
function __ftoggle_toggle
    set -q __ftoggle_user; or set -g __ftoggle_user (id -u)
    # fish 3 leaves bracketed paste on while a binding runs.
    set -l modes ''
    string match -q '3.*' $version; and set modes paste
    $__ftoggle_lend "$argv[2]" "$modes" $argv[1] $__ftoggle_user
    set -l result $status
    set -l printed (string match 128 $result)
    if test $result -gt 0 -a $result -lt 128; and set -l ftoggle (__ftoggle_locate)
        # The rc files have set PATH by this time, so renewing finds a ftoggle that has moved.
        functions -q __ftoggle_renew; and __ftoggle_renew
        command $ftoggle hotkey --name $argv[1] --key="$argv[2]" --modes="$modes" $argv[3..]; or set printed 1
    end
    # fish goes up to its prompt's first line to draw it again, which would write over a message.
    set -q printed[1]; and string repeat -N -n (count (fish_prompt)[2..]) \n
    commandline -f repaint
end

function __ftoggle_parent
    string replace -rf '^PPid:\s+' '' </proc/$fish_pid/status
end

# Whether this shell's parent is a wrapper or a window.
function __ftoggle_is_hosted
    test -n "$FTOGGLE_HOST"; and test "$FTOGGLE_HOST" = (__ftoggle_parent)
end

# Arguments: function, the line for the wrapper's key file, the key's name in fish 4, its sequences.
function __ftoggle_bind
    status is-interactive; or return 0
    # In a wrapped shell, tell the wrapper of the key, so that it works inside programs too.
    if test -f "$FTOGGLE_KEYS" -a -O "$FTOGGLE_KEYS"; and __ftoggle_is_hosted
        printf '%s\n' $argv[2] >>$FTOGGLE_KEYS
    end
    set -l keys $argv[4..]
    string match -q '3.*' $version; or set keys (string match -v '' $argv[3])
    for keymap in default insert visual
        # No argument can hold the NUL that Ctrl+Space sends, so fish 3 binds that key by name.
        if test "$argv[3]" = ctrl-space; and string match -q '3.*' $version
            bind -M $keymap -k nul $argv[1]
            continue
        end
        for key in $keys
            bind -M $keymap $key $argv[1]
        end
    end
end

# Lets the wrapper ask for this shell's variables, which a new window gets.
function __ftoggle_share_variables
    status is-interactive; and test -O "$FTOGGLE_ENVIRONMENT"; or return 0
    function __ftoggle_tell_variables --on-signal URG
        test -s "$FTOGGLE_ENVIRONMENT"; or return
        /usr/bin/env -0 >>$FTOGGLE_ENVIRONMENT
        echo >>$FTOGGLE_ENVIRONMENT
    end
end

# Has a wrapper start this shell again, and stands in for it. It returns only if there is no wrapper, with
# the reason in $reason. Arguments: name, key.
function __ftoggle_supervise --no-scope-shadowing
    set reason failed
    set -l ftoggle (__ftoggle_own_command); or return 0
    set -l settings
    set -l wrapper
    set -l ending
    set -l watchdog
    set -l launcher /bin/sh -c 'echo launching $$; exec "$@"' ftoggle
    function __ftoggle_ignore --on-signal USR1 --on-signal USR2
    end
    # Block events, so that the cd below runs no PWD hooks. The wrapped shell runs those.
    block --local
    command stty -g </dev/tty 2>/dev/null | $launcher $ftoggle --wrap-shell $fish_pid "$COLUMNS"x"$LINES" $argv 2>/dev/null | while read -l verb rest
        set -q watchdog[1]; and command kill $watchdog 2>/dev/null
        set watchdog
        switch $verb
            case launching
                # A watchdog, as fish has no timed read: Node hangs if it can start only some of its threads.
                /bin/sh -c 'trap "kill \$!; exit" TERM; sleep 5 & wait $! && kill -KILL $0' $rest </dev/null >/dev/null 2>&1 &
                set watchdog $last_pid
                disown $watchdog
            case declined
                set reason $rest
            case starting
                echo $rest | read wrapper settings
                set reason died
            case moved
                builtin cd (builtin realpath /proc/$wrapper/cwd) 2>/dev/null
            case ended
                set ending (string split ' ' $rest)
        end
    end
    set -q watchdog[1]; and command kill $watchdog 2>/dev/null
    set -q ending[1]; and exec $__ftoggle_after_wrapper $settings ended $ending
    functions -e __ftoggle_ignore
    set -q wrapper[1]; and $__ftoggle_after_wrapper $settings $reason
end

# Wraps this shell, or leaves `ftoggle doctor` the reason why not. Arguments: name, key.
function __ftoggle_wrap
    status is-interactive; and test -z "$__ftoggle_tried$VSCODE_RESOLVING_ENVIRONMENT"; or return 0
    __ftoggle_is_hosted; and return 0
    test -n "$TMUX"; and string match -q -- '*,'(__ftoggle_parent)',*' $TMUX; and return 0
    set -g __ftoggle_tried 1
    set -l reason
    if string match -qr -- '^(-[a-zA-Z]*c|--command)' (string split0 </proc/$fish_pid/cmdline)[2..]
        set reason command
    else if not test -t 1; or not string match -qr '^/dev/(pts/|tty)' (builtin realpath /proc/$fish_pid/fd/0)
        # Standard input is checked in /proc: for a builtin it may be the pipe that this code is read from.
        set reason redirected
    else if test -z "$TERM" -o "$TERM" = dumb
        set reason dumb
    else if jobs -q
        set reason jobs
    else
        __ftoggle_supervise $argv
    end
    set -gx FTOGGLE_UNWRAPPED "$fish_pid $reason"
end

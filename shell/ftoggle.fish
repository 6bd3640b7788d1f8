# ftoggle for fish. Set below: __ftoggle_self, the command that printed this, and __ftoggle_lend, which
# lends the terminal to a running server without starting Node.

# Prints the command, a word a line. Full paths still work after a version manager changes PATH.
function __ftoggle_locate
    if test -x $__ftoggle_self[1] -a -e $__ftoggle_self[-1]
        printf '%s\n' $__ftoggle_self
    else if test -x $__ftoggle_self[-1]
        printf '%s\n' $__ftoggle_self[-1]
    else
        command -s ftoggle
    end
end

# Arguments: name, key, the arguments of `ftoggle hotkey`.
function __ftoggle_toggle
    set -q __ftoggle_user; or set -g __ftoggle_user (id -u)
    # fish 3 leaves bracketed paste on while a binding runs.
    set -l modes ''
    string match -q '3.*' $version; and set modes paste
    $__ftoggle_lend "$argv[2]" "$modes" $argv[1] $__ftoggle_user
    set -l result $status
    if test $result -gt 0 -a $result -lt 128
        set -l ftoggle (__ftoggle_locate)
        and command $ftoggle hotkey --name $argv[1] --key="$argv[2]" --modes="$modes" $argv[3..]
    end
    commandline -f repaint
end

# Arguments: function, the line for the wrapper's key file, the key's name in fish 4, its sequences.
function __ftoggle_bind
    status is-interactive; or return 0
    # In a wrapped shell, this makes the key work inside programs too.
    if test -f "$FTOGGLE_KEYS" -a -O "$FTOGGLE_KEYS"; and __ftoggle_is_hosted
        printf '%s\n' $argv[2] >>$FTOGGLE_KEYS
    end
    set -l keys $argv[4..]
    string match -q '3.*' $version; or set keys (string match -v '' $argv[3])
    for keymap in default insert visual
        # No argument can hold the NUL that Ctrl+Space sends.
        if test "$argv[3]" = ctrl-space; and string match -q '3.*' $version
            bind -M $keymap -k nul $argv[1]
            continue
        end
        for key in $keys
            bind -M $keymap $key $argv[1]
        end
    end
end

# Whether this shell's parent is a wrapper or a window.
function __ftoggle_is_hosted
    test -n "$FTOGGLE_HOST"; and string match -qr '^PPid:\s+'(string escape --style=regex -- $FTOGGLE_HOST)'$' </proc/$fish_pid/status
end

# Replaces this shell with the same one, wrapped. Arguments: those of `ftoggle wrap`.
function __ftoggle_wrap
    status is-interactive; and test -t 1 -a -n "$TERM" -a "$TERM" != dumb; or return 0
    test -z "$TMUX$VSCODE_RESOLVING_ENVIRONMENT"; and not __ftoggle_is_hosted; and not jobs -q; or return 0
    set -l given (string split0 </proc/$fish_pid/cmdline)
    string match -qr -- '^(-[a-zA-Z]*c|--command)' $given[2..]; and return 0
    # Here standard input is the pipe that this code is read from.
    string match -qr '^/dev/(pts/|tty)' (realpath /proc/$fish_pid/fd/0); or return 0
    set -l ftoggle (__ftoggle_locate); or return 0
    set -l answer (command $ftoggle wrap --rc check $argv 2>/dev/null </dev/tty)
    test "$answer" = ready; or return 0
    # A login shell may be one by the dash before its name, which cannot be passed on.
    string match -q -- '-*' $given[1]; and set given fish --login $given[2..]
    exec $ftoggle wrap --rc start $argv -- (status fish-path) $given[2..] </dev/tty
end

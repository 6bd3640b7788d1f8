# The key and the prompt's hook for fish. Set below, as commands: __ftoggle_self, which printed this, and __ftoggle_lend.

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

# Has a shell on a wrapper's pty write its variables at each prompt, for a new window.
function __ftoggle_share_variables
    status is-interactive; and test -O "$FTOGGLE_VARIABLES" -a -e "$FTOGGLE_PTY"; or return 0
    contains -- (builtin realpath $FTOGGLE_PTY) (__ftoggle_input_device); or return 0
    set -g __ftoggle_file $FTOGGLE_VARIABLES
    # Writes what `env -0` would, with no process. One printf for all takes a fraction of a loop's time.
    function __ftoggle_write_variables --on-event fish_prompt
        test -w $__ftoggle_file; or return 0
        # A write past the limit on a file's size would end the shell, so that must be 1000 KB or more.
        string match -qr '....' (ulimit -Sf); or return 0
        set -l __ftoggle_words (set --names --export | string replace -rf '^\w+$' '$0="$$$0"')
        eval printf "'%s\0'" $__ftoggle_words FTOGGLE_WRITER=$fish_pid >$__ftoggle_file
    end
end

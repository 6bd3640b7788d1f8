# How fish gets its wrapper. This comes first, since a shell that waits for one needs nothing else.
# __ftoggle_supervisor is set below, as a command.

# Whether this shell's parent is a wrapper or a window.
function __ftoggle_is_hosted
    test -n "$FTOGGLE_HOST"; and test "$FTOGGLE_HOST" = (string replace -rf '^PPid:\s+' '' </proc/$fish_pid/status)
end

# Read from /proc, because for a builtin standard input may be the pipe that this code comes from.
function __ftoggle_input_device
    builtin realpath /proc/$fish_pid/fd/0 2>/dev/null
end

# Has a wrapper start this shell again, and does as the supervisor says. It returns only if there is no wrapper.
function __ftoggle_follow_supervisor
    set -l ending
    function __ftoggle_ignore --on-signal USR1 --on-signal USR2
    end
    # Block events, so that the cd below runs no PWD hooks. The wrapped shell runs those.
    block --local
    set -l terminal (__ftoggle_input_device)
    # After `su` only /dev/tty can be opened.
    test -r $terminal; or set terminal /dev/tty
    $__ftoggle_supervisor wrap $fish_pid <$terminal 2>/dev/null | while read -l verb rest
        switch $verb
            case moved
                builtin cd (builtin realpath $rest 2>/dev/null) 2>/dev/null
            case ended
                set ending $rest
            case declined
                set -gx FTOGGLE_UNWRAPPED $rest
        end
    end
    set -q ending[1]; and exec /bin/sh -c $ending
    functions -e __ftoggle_ignore
end

# Wraps this shell, or leaves `ftoggle doctor` the reason why not.
function __ftoggle_wrap
    status is-interactive; and not set -q __ftoggle_tried; and not __ftoggle_is_hosted; or return 0
    set -g __ftoggle_tried 1
    if string match -qr -- '^(-[a-zA-Z]*c|--command)' (string split0 </proc/$fish_pid/cmdline)[2..]
        set -gx FTOGGLE_UNWRAPPED "$fish_pid command"
    else if test "$status_generation" != 0 -o (status current-command) != fish
        set -gx FTOGGLE_UNWRAPPED "$fish_pid used"
    else if not test -t 1; or not string match -qr '^/dev/(pts/|tty)' (__ftoggle_input_device)
        set -gx FTOGGLE_UNWRAPPED "$fish_pid redirected"
    else if jobs -q
        set -gx FTOGGLE_UNWRAPPED "$fish_pid jobs"
    else
        __ftoggle_follow_supervisor
    end
end

# ftoggle for nushell. env.nu reads it to wrap the shell. An autoloaded file reads it again after config.nu,
# which may have replaced the hooks. $env.__ftoggle is a record, so programs do not inherit it.

# The start-up time is negative until the first prompt.
if $nu.is-interactive and $nu.startup-time < 0sec and $env.__ftoggle? == null and (is-terminal --stdout) and (
  open --raw /proc/self/cmdline | into binary | decode utf-8 | $in !~ '\x00(-[a-z]*c|--commands)[\x00=]'
) {
  $env.__ftoggle = try {
    ^/bin/sh $"($env.HOME)/@SUPERVISOR@" start $nu.pid err> /dev/null | lines | parse '{verb} {rest}' | each {|report|
      # `moved` is of no use: until its first prompt, nushell's `cd` does not move the process.
      if $report.verb == ended { exec /bin/sh -c $report.rest }
      [$report.verb $report.rest]
    } | into record
  } catch { {} }
  if 'declined' in $env.__ftoggle { $env.FTOGGLE_UNWRAPPED = $env.__ftoggle.declined }
}

if $env.__ftoggle?.share? != null {
  # Writes what `env -0` would, with no process. A program gets no value that cannot be made text.
  let hook = {||
    # A write past the limit on a file's size would end the shell, so that must be 1000 KB or more.
    if (ulimit -f).0.soft in 0..999 { return }
    let conversions = $env.ENV_CONVERSIONS? | default {}
    $env | reject config | items {|name, value|
      let text = match ($value | describe) {
        'string' | 'int' | 'float' | 'bool' => $value
        _ if $name == PATH => { $value | str join : }
        _ if $name in $conversions => { try { do ($conversions | get $name).to_string $value } }
      }
      if $text != null { $"($name)=($text)\u{0}" } else { '' }
    } | append $"FTOGGLE_WRITER=($nu.pid)\u{0}" | str join | try { save --force $env.__ftoggle.share }
  }
  $env.config.hooks.pre_prompt = $env.config.hooks.pre_prompt | where $it != $env.__ftoggle.hook? | append $hook
  $env.__ftoggle.hook = $hook
}

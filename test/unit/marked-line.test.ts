import fc from 'fast-check';
import {
  addLine,
  type Form,
  hasMarkedCommand,
  removeLine,
  standingOf,
} from '../../src/cli/setup/marked-line';
import { findInitLine, findUnguardedTmux, shellsStartedBy } from '../../src/cli/setup/remarks';

const formOf = (target: string): Form => ({
  target,
  command: `read [data/ftoggle/init.${target}] $& now`,
  spellings: ['read [@CODE@] $& now', 'load @CODE@;'],
  nothing: ':',
});
const [BASH, KSH] = [formOf('bash'), formOf('ksh')];
const LINE = `${BASH.command} # ftoggle setup`;
const VACANCY = '# ftoggle setup bash goes here';

test('adding twice changes nothing, and removing restores any text', () => {
  const pieces = fc.constantFrom(
    '\n',
    '\r\n',
    '#!/bin/sh',
    '# <<EOF',
    'if x; then',
    'fi',
    ' ',
    '\xe9',
    '# ftoggle setup',
    '#',
  );
  const property = fc.property(fc.array(pieces), (parts) => {
    const text = parts.join('');
    const added = addLine(text, BASH);
    expect([addLine(added, BASH), removeLine(added, BASH), standingOf(added, BASH)]).toEqual([
      added,
      text,
      'first',
    ]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([
  ['#!/bin/sh\nmine\n', `#!/bin/sh\n${LINE}\nmine\n`],
  ['# : <<EOF\nmine\n', `# : <<EOF\n${LINE}\nmine\n`],
  ['# mine\n#!/bin/sh\n', `${LINE}\n# mine\n#!/bin/sh\n`],
  ['mine\nload other/ftoggle/init.bash; # ftoggle setup\r\n', `mine\n${LINE}\r\n`],
])('the line is added to %j', (before, after) => {
  expect(addLine(before, BASH)).toBe(after);
});

test.each([
  [`if x; then\n  ${LINE}\nfi\n`, `if x; then\n  : ${VACANCY}\nfi\n`],
  [`if x; then # why\n\n# more\n${LINE}\r\nfi`, `if x; then # why\n\n# more\n: ${VACANCY}\r\nfi`],
  [`x &&\n${LINE}\nmine\n`, `x &&\n: ${VACANCY}\nmine\n`],
  [`x || \\\n${LINE}`, `x || \\\n: ${VACANCY}`],
  [`if x; then\n${LINE} (a note)\nfi\n`, `if x; then\n: ${VACANCY} (a note)\nfi\n`],
  [`: && ${LINE}\n`, `: && : ${VACANCY}\n`],
  [
    `if [ "\${A:-}" ]; then ${BASH.command}; fi # ftoggle setup\n`,
    `if [ "\${A:-}" ]; then :; fi ${VACANCY}\n`,
  ],
])('what the user put around it in %j survives', (text, undone) => {
  expect([addLine(text, BASH), standingOf(text, BASH)]).toEqual([text, 'changed']);
  expect([removeLine(text, BASH), standingOf(undone, BASH)]).toEqual([undone, 'absent']);
  expect(addLine(undone, BASH)).toBe(text);
});

test('a line that was only moved goes whole, and one that was edited stays', () => {
  expect([removeLine(`mine\n${LINE}`, BASH), standingOf(`mine\n${LINE}`, BASH)]).toEqual(['mine\n', 'moved']);
  const edited = '. ~/data/ftoggle/init.bash # ftoggle setup\n';
  expect([addLine(edited, BASH), removeLine(edited, BASH)]).toEqual([edited, edited]);
});

test("a line that is commented out is the user's, and does not count", () => {
  const added = addLine(`# ${LINE}\n`, BASH);
  expect([added, removeLine(added, BASH)]).toEqual([`${LINE}\n# ${LINE}\n`, `# ${LINE}\n`]);
});

test('a vacancy that the user has filled is passed over', () => {
  expect(addLine(`mine ${VACANCY}\n`, BASH)).toBe(`${LINE}\nmine ${VACANCY}\n`);
});

test('shells share a file, which goes with the last line only if setup made it', () => {
  const both = addLine(addLine(undefined, BASH), KSH);
  expect(standingOf(both, BASH)).toBe('first');
  const rest = removeLine(both, BASH)!;
  expect([standingOf(rest, BASH), standingOf(rest, KSH), removeLine(rest, KSH)]).toEqual([
    'absent',
    'first',
    undefined,
  ]);
  expect(removeLine(addLine('', BASH), BASH)).toBe('');
});

test.each([
  'tmux',
  '  exec tmux # always',
  '[ -z "$TMUX" ] && exec /usr/bin/tmux -2 -S /a/b new -A -s main',
  'if [ -z "$TMUX" ]; then tmux attach || tmux new; fi',
  'status is-interactive; and tmux a',
  "if 'TMUX' not in $env { ^tmux }",
  'if ( ! $?TMUX ) tmux new-session -A',
  'ZSH_TMUX_AUTOSTART=true',
])('%j starts tmux', (line) => {
  expect(findUnguardedTmux(`mine\n${line}\n`)).toBe(2);
  expect(findUnguardedTmux(`[ "$FTOGGLE_WINDOW" ] && return\n${line}\n`)).toBeUndefined();
});

test.each([
  '# exec tmux',
  "alias t='cd; tmux attach'",
  't() { tmux attach; }',
  'command -v tmux && echo yes',
  'tmux new-window',
  'tmux set -g status off',
  'plugins=(git tmux)',
  'plugins=(\n  git\n  tmux\n)',
  'export TERM=tmux',
])('%j does not start tmux', (line) => {
  expect(findUnguardedTmux(line)).toBeUndefined();
});

test('older lines, and shells that a file starts, are found', () => {
  expect(findInitLine('# ftoggle init bash\nftoggle init zsh --name git\neval "$(ftoggle init bash)"')).toBe(
    3,
  );
  expect(findInitLine('mine')).toBeUndefined();
  expect(shellsStartedBy('[ -t 0 ] && exec -l /bin/mksh\n# exec fish\nexec nu -l\nexec numlockx')).toEqual([
    'nu',
    'mksh',
  ]);
});

test.each([
  ['exec /usr/bin/env fish', ['fish']],
  ['exec env -u A SHELL=/bin/zsh zsh -l', ['zsh']],
  ['exec "/opt/bin/xonsh"', ['xonsh']],
  ['[ -t 1 ] && exec zsh\r\n', ['zsh']],
  ['exec env TERM=x tmux new -s fish', []],
  ['alias n="clear && exec nu"\nCDDIRS=(\n  ~/.config/fish\n)', []],
  [`exec zsh ${'x'.repeat(1000)}`, []],
])('the shells that a file starts are found: case %#', (text, shells) => {
  expect(shellsStartedBy(text)).toEqual(shells);
});

test.each([
  ['[ -z "$FTOGGLE_WINDOW" ] && cd src\nexec tmux', 2],
  ['if [ -z "$FTOGGLE_WINDOW" ]; then\n  cd src\nfi\nif x; then\n  exec tmux\nfi', 5],
  ['# return if FTOGGLE_WINDOW\nexec tmux', 2],
  ['exec tmux\n[ -z "$FTOGGLE_WINDOW" ] || return', 1],
  ['x || return\n[ "$FTOGGLE_WINDOW" ] || cd ${SRC}\nexec tmux', 3],
  ['if x; then\n  :\nfi\n  if [ -z "$FTOGGLE_WINDOW" ]; then # why\n    tmux\n  fi\n  tmux', 7],
  ['[ -z "$FTOGGLE_WINDOW" ] && exec tmux', undefined],
  ['if [ -z "$FTOGGLE_WINDOW" ]; then\n\n# why\n  if x; then\n    exec tmux\n  fi\nfi', undefined],
  ['[ -z "$FTOGGLE_WINDOW" ] || return\nexec tmux', undefined],
  ['if [ -z "$FTOGGLE_WINDOW" ]; then cd src; fi\nexec tmux', 2],
  ['if [ "$FTOGGLE_WINDOW" ]; then\n  return\nfi\nexec tmux', undefined],
  ['if [ "$FTOGGLE_WINDOW" ]; then\n  :\nelse\n  exec tmux\nfi', undefined],
  ['if [ -z "$FTOGGLE_WINDOW" ]; then\nexec tmux\nfi', undefined],
  ['[ "$FTOGGLE_WINDOW" ] || {\n  if x; then\n    :\n  fi\n  exec tmux\n}\ntmux', 7],
  ["if 'FTOGGLE_WINDOW' not in ${...}:\n    tmux", undefined],
])('a guard counts only for what it guards, in %j', (text, line) => {
  expect(findUnguardedTmux(text)).toBe(line);
});

test('a command is found only where it is marked, and is no comment', () => {
  const has = (line: string) => hasMarkedCommand(`mine\n${line}\n`, BASH.command);
  expect(has(LINE)).toBe(true);
  expect([`# ${LINE}`, BASH.command, 'other # ftoggle setup'].filter(has)).toEqual([]);
});

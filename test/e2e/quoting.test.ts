/** Whatever is quoted, the real program reads back the same text. */

import fc from 'fast-check';
import { fishQuote, shellQuote, tmuxQuote } from '../../src/system/quote';
import { RUNS } from '../support/fuzz';
import { needing } from '../support/home-test';

const unit = fc.constantFrom(..."\\\\''\"$`(){}[]*?~#%;&|<>!= \t\na-é漢", '$HOME', '#{pid}', '\\n');
const texts = fc.sample(fc.string({ unit, maxLength: 8 }), { ...RUNS, numRuns: 400 });

for (const [shell, quote, ...flags] of [
  ['sh', shellQuote],
  ['bash', shellQuote],
  ['zsh', shellQuote, '-o', 'rc_quotes'],
  ['fish', fishQuote],
] as const) {
  needing(shell)(shell, async (home) => {
    home.write('script', texts.map((text) => `printf '%s\\0' ${quote(text)}\n`).join(''));
    const { stdout, stderr } = await home.run(shell, [...flags, 'script']);
    expect([stderr, stdout.split('\0').slice(0, -1)]).toEqual(['', texts]);
  });
}

needing('tmux')('tmux', async (home) => {
  const tmux = home.tmux();
  const lines = texts.map((text) => `set-buffer -a -b all -- ${tmuxQuote(`${text}\x01`)}\n`);
  home.write('conf', lines.join(''));
  await tmux.run('-f', '/dev/null', 'new-session', '-d', 'cat');
  await tmux.run('source-file', home.path('conf'));
  await tmux.run('save-buffer', '-b', 'all', home.path('got'));
  expect(home.read('got').split('\x01').slice(0, -1)).toEqual(texts);
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/rig/home';
import { parseConfig } from '../../src/config/parse';
import { FIELDS } from '../../src/config/settings';
import { needing } from '../support/home-test';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');

test('the docs name every setting, and their examples are valid', () => {
  const page = read('docs/settings.md');
  const keys = Object.values(FIELDS).flatMap((table) => Object.keys(table));
  expect(keys.filter((key) => !page.includes(`${key}\``))).toEqual([]);
  const examples = [...page.matchAll(/```toml\n([^]*?)```/g)].map(
    ([, toml]) => parseConfig(toml, 'example').problems,
  );
  expect(examples).toEqual([[], [], []]);
});

needing('man')('the man page renders, with every command and option of the help', async (home) => {
  const page = await home.run('man', ['--warnings', '-l', join(ROOT, 'build/man/ftoggle.1')]);
  const terms = (await home.ftoggle('--help')).stdout.match(/(?<=^ {2})(--)?[a-z]+/gm)!;
  expect(terms).toEqual(expect.arrayContaining(['wrap', '--width']));
  expect([page.stderr, terms.filter((term) => !page.stdout.includes(term))]).toEqual(['', []]);
});

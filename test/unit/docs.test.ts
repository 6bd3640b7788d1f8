import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/rig/home';
import { parseConfig } from '../../src/config/parse';
import { FIELDS } from '../../src/config/settings';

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

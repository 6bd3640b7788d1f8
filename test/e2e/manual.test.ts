import { join } from 'node:path';
import { ROOT } from '../../scripts/rig/home';
import { needing } from '../support/home-test';

needing('man')('the man page renders, with every command and option of the help', async (home) => {
  const page = await home.run('man', ['--warnings', '-l', join(ROOT, 'build/man/ftoggle.1')]);
  const terms = (await home.ftoggle('--help')).stdout.match(/(?<=^ {2})(--)?[a-z]+/gm)!;
  expect(terms).toEqual(expect.arrayContaining(['wrap', '--width']));
  expect([page.stderr, terms.filter((term) => !page.stdout.includes(term))]).toEqual(['', []]);
});

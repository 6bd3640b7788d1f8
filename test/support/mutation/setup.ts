/** What each test file needs under Stryker. */

import { runInThisContext } from 'node:vm';
import { addEventHandler } from 'jest-circus';

/** Outside jest's sandbox, so it lasts from one test file to the next. */
const realm = runInThisContext('globalThis');

// meter.ts runs its bundle there, and that too must report its coverage and switch mutants.
realm.__stryker__ = globalThis['__stryker__'];

// One failure kills a mutant, but Stryker would go on through all the slow tests that reach it.
const mutant = process.env.__STRYKER_ACTIVE_MUTANT__;
addEventHandler((event) => {
  if (mutant === undefined) return;
  if (event.name === 'test_done' && event.test.errors.length > 0) realm.killedMutant = mutant;
  if (event.name === 'test_start' && realm.killedMutant === mutant) event.test.mode = 'skip';
});

/** The ways to go on after an error. Whatever was not expected is logged. `action` completes "cannot …". */

import { errorCode } from '../errors';
import { logFailure } from './log';

/** Returns a handler that logs the error, for a promise's `catch` or an emitter's `error`. */
export function logged(action: string): (error: unknown) => undefined {
  return (error) => {
    logFailure(action, error);
    return undefined;
  };
}

/** Returns undefined if `act` throws. An error with one of the `expected` codes is not logged. */
export function attempt<T>(action: string, act: () => T, expected: readonly string[] = []): T | undefined {
  try {
    return act();
  } catch (error) {
    if (!expected.includes(errorCode(error) ?? '')) logFailure(action, error);
    return undefined;
  }
}

const OUT_OF_REACH = ['ENOENT', 'ENOTDIR', 'ESRCH', 'EACCES', 'EPERM'];

/** Returns undefined if the file or process that `act` looks at is gone, or is another user's. */
export function ifPresent<T>(act: () => T): T | undefined {
  return attempt('look at a file or process', act, OUT_OF_REACH);
}

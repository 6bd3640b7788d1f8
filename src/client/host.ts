/** Which part of ftoggle, if any, provides this process's terminal. Its variables alone may be inherited. */

import { serverTitle, Variable } from '../protocol/addresses';
import { processInfo, titleOf } from '../system/proc';

const provider = (): number => processInfo(processInfo(process.pid)?.session ?? 0)?.parent ?? -1;

/** By a wrapper or a window. */
export const isHosted = (): boolean => String(provider()) === process.env[Variable.Host];

/** The name of the window that this runs in. */
export function enclosingWindow(): string | undefined {
  const name = process.env[Variable.Window];
  return name !== undefined && titleOf(provider()) === serverTitle(name) ? name : undefined;
}

/** A wrapper that ran into a limit would take the shell with it, so under tight limits none is started. */

import { UserError } from '../errors';
import { limitsOf, requireDescriptors, type Resource } from '../system/limits';
import { ownMegabytes, ownTaskCount } from '../system/proc';

const MB = 1024 * 1024;
/** Twice the descriptors needed for the pty, the terminal, sockets, and starting a server. */
const SPARE_DESCRIPTORS = 24;
/** Room for the heap at its bound, held output, and the threads' stacks. */
const SPARE_BYTES = 512 * MB;
const SPARE_TASKS = 32;
/** Under a process limit this high, tasks are not counted, since that means reading all of /proc. */
const AMPLE_TASKS = 4096;

interface Need {
  readonly resource: Resource;
  readonly flag: string;
  least(limit: number): number;
}

const NEEDS: readonly Need[] = [
  { resource: 'address space', flag: 'v', least: () => ownMegabytes('VmSize') * MB + SPARE_BYTES },
  { resource: 'data size', flag: 'd', least: () => ownMegabytes('VmData') * MB + SPARE_BYTES },
  // V8 assumes 1 MB of stack, so the limit must be well above that.
  { resource: 'stack size', flag: 's', least: () => 2 * MB },
  // A shell is killed if it passes the file size limit while it writes to the wrapper's files.
  { resource: 'file size', flag: 'f', least: () => 4 * MB },
  { resource: 'cpu time', flag: 't', least: () => 3600 },
  {
    resource: 'processes',
    flag: 'u',
    least: (limit) => (limit < AMPLE_TASKS ? ownTaskCount() + SPARE_TASKS : 0),
  },
];

export function requireHeadroom(): void {
  requireDescriptors(SPARE_DESCRIPTORS);
  const limits = limitsOf(process.pid);
  for (const { resource, flag, least } of NEEDS) {
    const limit = limits[resource]?.soft ?? Infinity;
    if (limit !== Infinity && limit < least(limit))
      throw new UserError(`the limit on ${resource} (ulimit -${flag}) is too low`);
  }
}

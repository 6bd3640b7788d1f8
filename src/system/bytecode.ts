/**
 * The format of a part's saved bytecode: V8's bytes, then a stamp of the Node that made them. V8's own check
 * is not enough. The releases of Node 20 share one version of V8, accept each other's bytecode, and crash on it.
 */

/** `process.config` tells a distribution's build from the official one of the same release. */
const ownStamp = (): Buffer => Buffer.from(JSON.stringify([process.arch, process.versions, process.config]));

export const stamped = (bytecode: Buffer): Buffer => Buffer.concat([bytecode, ownStamp()]);

/** Returns undefined unless this very Node made the file. */
export function usableBytecode(file: Buffer): Buffer | undefined {
  const stamp = ownStamp();
  return file.subarray(-stamp.length).equals(stamp) ? file.subarray(0, -stamp.length) : undefined;
}

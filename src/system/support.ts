/** The systems that the prebuilt addons work on. bin/ftoggle checks the version of Node. */

import { readFileSync } from 'node:fs';
import { UserError } from '../errors';
import { ifPresent } from './attempt';

export const ARCHITECTURES: readonly string[] = ['x64', 'arm64'];

/** Goes by the libraries that are loaded, since a system with glibc may have musl installed beside it. */
function runsOnMusl(): boolean {
  const mapped = ifPresent(() => readFileSync('/proc/self/maps', 'utf8')) ?? '';
  return /\/(ld-musl-|libc\.musl-)[^/\n]*$/m.test(mapped);
}

/** Throws a UserError that names what is needed, and what this system has in its place. */
export function requireSupportedSystem(): void {
  const { platform, arch } = process;
  if (platform !== 'linux') throw new UserError(`Linux or WSL is needed, and this is ${platform}`);
  if (!ARCHITECTURES.includes(arch))
    throw new UserError(`an ${ARCHITECTURES.join(' or ')} processor is needed, and this Node is for ${arch}`);
  // The addons are built for glibc. On musl one may load, and crash later.
  if (runsOnMusl())
    throw new UserError('a Linux with glibc is needed, and this one has musl, as Alpine does');
}

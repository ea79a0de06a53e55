import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, runChild } from '../system/child.js';
import { Failure, messageOf } from '../system/errors.js';

/** Programs and headers, each with its Debian package. */
const PROGRAMS = { 'g++': 'g++', make: 'make', patch: 'patch', tar: 'tar', 'sdl-config': 'libsdl1.2-dev' };
const HEADERS = { 'png.h': 'libpng-dev', 'zlib.h': 'zlib1g-dev' };

export interface Prerequisite {
  /** A program or a header. */
  name: string;
  debianPackage: string;
}

/** What building the emulator needs and this machine lacks. */
export async function missingPrerequisites(signal: AbortSignal): Promise<Prerequisite[]> {
  const missing = Object.entries(PROGRAMS).filter(([program]) => !findProgram(program));
  for (const entry of Object.entries(HEADERS)) {
    const args = ['-E', '-x', 'c++', '-include', entry[0], '-o', '/dev/null', '/dev/null'];
    if (!(await runChild('g++', args, { signal, minutes: 1 })).ok) missing.push(entry);
  }
  return missing.map(([name, debianPackage]) => ({ name, debianPackage }));
}

/** Throws unless a program can be written to the cache and run from there. */
export function requireUsableCache(cache: string): void {
  const probe = join(cache, `probe-${randomUUID()}`);
  const advice = 'Set [paths] cache to a folder that is writable and not mounted noexec.';
  try {
    mkdirSync(cache, { recursive: true });
    writeFileSync(probe, '', { mode: 0o700 });
  } catch (error) {
    throw new Failure(`Cannot build DOSBox in ${cache} (${messageOf(error)}). ${advice}`);
  }
  const executable = findProgram(probe);
  rmSync(probe);
  if (!executable) throw new Failure(`The file system of ${cache} does not let programs run. ${advice}`);
}

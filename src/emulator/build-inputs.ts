import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../system/package-root.js';

export const RELEASE = {
  file: 'dosbox_0.74-3.orig.tar.gz',
  sha256: 'c0d13dd7ed2ed363b68de615475781e891cd582e8162b5c3669137502222260a',
};

/** What the patched emulator adds to the output of `-version`. */
export const SIGNATURE = 'With the dotscr patches, stream format 1.';

/** Our own C++ and its Makefile, which join DOSBox's source as `src/dotscr`. */
export const OWN_SOURCE = packagePath('patches', 'dotscr');

export const CONFIGURE_ARGUMENTS = [
  ...['--disable-dependency-tracking', '--disable-opengl', '--disable-alsa-midi'],
  // The portable FPU gives the same results on every host.
  ...['--disable-fpu-x86', '--disable-dynamic-x86'],
  // Our additions to the recompiler write code for x86-64 only.
  ...(process.arch === 'x64' ? [] : ['--disable-dynrec']),
  // Whatever else is installed, the guest gets no network.
  ...['SDL_net_h', 'SDL_sound_h', 'X11_XKBlib_h'].map((header) => `ac_cv_header_${header}=no`),
  'CXXFLAGS=-w -std=gnu++11',
];

/** No patch changes a line that another has added, so their order does not matter. */
export function patchFiles(): string[] {
  const names = readdirSync(packagePath('patches')).filter((name) => name.endsWith('.patch'));
  return names.sort().map((name) => packagePath('patches', name));
}

/** The emulator's path in the cache. Its name has a hash of the patches, our source files and the build's flags. */
export function cachedEmulator(cache: string): string {
  const hash = createHash('sha256').update(JSON.stringify([RELEASE, CONFIGURE_ARGUMENTS, process.arch]));
  const own = readdirSync(OWN_SOURCE).map((name) => join(OWN_SOURCE, name));
  for (const file of [...patchFiles(), ...own.sort()]) hash.update(readFileSync(file));
  return join(cache, `dosbox-${hash.digest('hex').slice(0, 12)}`);
}

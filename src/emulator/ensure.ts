import { join, resolve } from 'node:path';
import { findProgram, outputTail, runChild } from '../system/child.js';
import type { Context } from '../system/context.js';
import { codeOf, Failure, messageOf, UsageError } from '../system/errors.js';
import { withLock } from '../system/lock.js';
import { cachedEmulator, SIGNATURE } from './build-inputs.js';
import { buildEmulator, requireUsableCache } from './build.js';
import { HEADLESS } from './dosbox.js';
import { checkSource } from './source.js';

/** How long to wait for another process's build. */
const MAX_WAIT_SECONDS = 3600;

export interface EmulatorPaths {
  cache: string;
  /** The owner's own build, used in place of the cache's. */
  dosbox?: string | undefined;
}

interface EmulatorRequest extends EmulatorPaths {
  /** DOSBox's source tarball, where apt cannot fetch it. */
  source?: string | undefined;
  /** Builds again even if the cache has it. */
  force?: boolean | undefined;
}

/** The path of the patched emulator, which is built first if the cache lacks it. */
export async function ensureEmulator(request: EmulatorRequest, context: Context): Promise<string> {
  const { cache, dosbox, force = false } = request;
  const source = request.source && resolve(request.source);
  if (source) await checkSource(source);
  if (dosbox) return checkOwnBuild(dosbox, context.signal);
  const binary = cachedEmulator(cache);
  const needed = (): boolean => force || !findProgram(binary);
  if (!needed()) return binary;

  requireUsableCache(cache);
  // Another dotscr may build it while this one waits for the lock.
  const build = async (): Promise<void> => (needed() ? buildEmulator(binary, source, context) : undefined);
  const notice = 'Waiting for another dotscr, which is building DOSBox';
  try {
    await withLock(join(cache, 'build.lock'), build, { ...context, seconds: MAX_WAIT_SECONDS, notice });
  } catch (error) {
    if (!codeOf(error)?.startsWith('E')) throw error;
    throw new Failure(
      `Cannot build DOSBox in ${cache} (${messageOf(error)}). It must be writable, with 200 MB free.`,
    );
  }
  return binary;
}

/** The emulator's path, or null if it is yet to be built. Throws if the owner's own is unusable. */
export async function findEmulator({ cache, dosbox }: EmulatorPaths): Promise<string | null> {
  return dosbox ? checkOwnBuild(dosbox, new AbortController().signal) : findProgram(cachedEmulator(cache));
}

async function checkOwnBuild(dosbox: string, signal: AbortSignal): Promise<string> {
  const refuse = (found: string): UsageError =>
    new UsageError(
      `[paths] dosbox is ${dosbox}: expected DOSBox with this version's patches, but found ${found}. ` +
        'Remove the setting, and dotscr builds its own.',
    );
  const program = findProgram(dosbox);
  if (!program) throw refuse('no such program');
  const end = await runChild(program, ['-version'], { env: HEADLESS, signal, minutes: 0.5 });
  if (end.output.includes(SIGNATURE)) return program;
  const version = /DOSBox\S* version [^,\s]+/.exec(end.output)?.[0];
  throw refuse(version ? `${version} without them` : `another program (${outputTail(end, 1)})`);
}

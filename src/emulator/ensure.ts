import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../system/context.js';
import { codeOf, Failure, messageOf, TryLater, UsageError } from '../system/errors.js';
import { HEADLESS } from './dosbox.js';
import { findProgram, outputTail, runChild } from '../system/child.js';
import { withLock } from '../system/lock.js';
import { cachedEmulator, SIGNATURE } from './build-inputs.js';
import { buildEmulator } from './build.js';
import { requireUsableCache } from './prerequisites.js';
import { checkSource } from './source.js';

/** How long to wait for another process's build. */
const MAX_WAIT_SECONDS = 3600;

export interface EmulatorPaths {
  cache: string;
  /** The owner's own build, used in place of the cache's. */
  dosbox?: string | undefined;
}

export interface EmulatorRequest extends EmulatorPaths {
  /** DOSBox's source tarball, where apt cannot fetch it. */
  source?: string | undefined;
  /** Builds again even if the cache has it. */
  force?: boolean | undefined;
}

/** The path of the patched emulator, which is built first if the cache lacks it. */
export async function ensureEmulator(request: EmulatorRequest, context: Context): Promise<string> {
  const source = request.source && resolve(request.source);
  if (source) await checkSource(source);
  if (request.dosbox) return checkOwnBuild(request.dosbox, context.signal);
  const binary = cachedEmulator(request.cache);
  const needed = (): boolean => request.force === true || !findProgram(binary);
  const build = async (): Promise<void> => (needed() ? buildEmulator(binary, source, context) : undefined);

  if (needed()) requireUsableCache(request.cache);
  for (let waited = 0; needed(); waited++) {
    try {
      await withLock(join(request.cache, 'build.lock'), build);
      break;
    } catch (error) {
      if (!(error instanceof TryLater) || waited === MAX_WAIT_SECONDS)
        throw withCacheAdvice(error, request.cache);
      if (waited === 0) context.log.info('Waiting for another dotscr, which is building DOSBox');
      await sleep(1000);
      context.signal.throwIfAborted();
    }
  }
  return binary;
}

/** The emulator's path, or null if it is yet to be built. Throws if the owner's own is unusable. */
export async function findEmulator({ cache, dosbox }: EmulatorPaths): Promise<string | null> {
  return dosbox ? checkOwnBuild(dosbox, new AbortController().signal) : findProgram(cachedEmulator(cache));
}

async function checkOwnBuild(dosbox: string, signal: AbortSignal): Promise<string> {
  const program = findProgram(dosbox);
  const end = program && (await runChild(program, ['-version'], { env: HEADLESS, signal, minutes: 0.5 }));
  if (end && end.output.includes(SIGNATURE)) return program;
  const version = end && /DOSBox\S* version [^,\s]+/.exec(end.output)?.[0];
  const found = !end
    ? 'no such program'
    : version
      ? `${version} without them`
      : `another program (${outputTail(end, 1)})`;
  throw new UsageError(
    `[paths] dosbox is ${dosbox}: expected DOSBox with this version's patches, but found ${found}. ` +
      'Remove the setting, and dotscr builds its own.',
  );
}

function withCacheAdvice(error: unknown, cache: string): unknown {
  if (!codeOf(error)?.startsWith('E') || error instanceof Failure) return error;
  return new Failure(
    `Cannot build DOSBox in ${cache} (${messageOf(error)}). It must be writable, with 200 MB free.`,
  );
}

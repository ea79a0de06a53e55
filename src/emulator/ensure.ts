import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type ChildEnd, findProgram, outputTail, runChild } from '../system/child.js';
import type { Context } from '../system/context.js';
import { codeOf, Failure, messageOf, UsageError } from '../system/errors.js';
import { withLock } from '../system/lock.js';
import { cachedEmulator, SIGNATURE } from './build-inputs.js';
import { buildEmulator, requireUsableCache } from './build.js';
import { HEADLESS } from './dosbox.js';
import { checkSource } from './source.js';

/** How long to wait for another process's build. */
const MAX_WAIT_SECONDS = 3600;

/** Caches the output of `-version` for programs that are our emulator. The key is the file's path and ctime. */
const versions = new Map<string, ChildEnd>();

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

/** The path of the patched emulator, which is built first if the cache has none that runs. */
export async function ensureEmulator(request: EmulatorRequest, context: Context): Promise<string> {
  const { cache, dosbox, force = false } = request;
  const source = request.source && resolve(request.source);
  if (source) await checkSource(source);
  if (dosbox) return checkOwnBuild(dosbox, context.signal);
  const binary = cachedEmulator(cache);
  const needed = async (): Promise<boolean> => force || !(await findEmulator(request, context.signal));
  if (!(await needed())) return binary;

  requireUsableCache(cache);
  // Another dotscr may build it while this one waits for the lock.
  const build = async (): Promise<void> =>
    (await needed()) ? buildEmulator(binary, source, context) : undefined;
  const notice = 'Waiting for another dotscr, which is building DOSBox';
  try {
    await withLock(buildLock(cache), build, { ...context, seconds: MAX_WAIT_SECONDS, notice });
  } catch (error) {
    if (!codeOf(error)?.startsWith('E')) throw error;
    throw new Failure(
      `Cannot build DOSBox in ${cache} (${messageOf(error)}). It must be writable, with 200 MB free.`,
    );
  }
  const found = await whyUnusable(binary, context.signal);
  if (found) throw new Failure(`DOSBox was built as ${binary}, but running it gives ${found}.`);
  return binary;
}

export function buildLock(cache: string): string {
  return join(cache, 'build.lock');
}

/** The emulator's path, or null if it is yet to be built. Throws if `[paths] dosbox` names an unusable program. */
export async function findEmulator(
  { cache, dosbox }: EmulatorPaths,
  signal: AbortSignal = new AbortController().signal,
): Promise<string | null> {
  if (dosbox) return checkOwnBuild(dosbox, signal);
  const binary = cachedEmulator(cache);
  return (await whyUnusable(binary, signal)) ? null : binary;
}

async function checkOwnBuild(dosbox: string, signal: AbortSignal): Promise<string> {
  const found = await whyUnusable(dosbox, signal);
  if (!found) return findProgram(dosbox)!;
  throw new UsageError(
    `[paths] dosbox is ${dosbox}: expected DOSBox with this version's patches, but found ${found}. ` +
      'Remove the setting, and dotscr builds its own.',
  );
}

/**
 * Describes what was found instead of our emulator, or returns `undefined` if it is usable. The program is run,
 * because the file may be truncated or built against other libraries.
 */
async function whyUnusable(dosbox: string, signal: AbortSignal): Promise<string | undefined> {
  const program = findProgram(dosbox);
  if (!program) return 'no such program';
  const end = await runVersion(program, signal);
  if (end.output.includes(SIGNATURE)) return undefined;
  const version = /DOSBox\S* version [^,\s]+/.exec(end.output)?.[0];
  return version ? `${version} without them` : `another program (${outputTail(end, 1)})`;
}

export async function runVersion(program: string, signal: AbortSignal): Promise<ChildEnd> {
  const stamp = `${program} ${statSync(program, { throwIfNoEntry: false })?.ctimeMs}`;
  const end =
    versions.get(stamp) ?? (await runChild(program, ['-version'], { env: HEADLESS, signal, minutes: 1 }));
  if (end.output.includes(SIGNATURE)) versions.set(stamp, end);
  return end;
}

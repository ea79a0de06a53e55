import { type Engine, FIRST_ENGINE } from '../recipe.js';
import type { Context } from '../system/context.js';
import { Failure } from '../system/errors.js';
import { type EmulatorPaths, ensureEmulator, findEmulator, runVersion } from './ensure.js';

const NEWEST_VERSION = 2;
/** What patches/dotscr/settings.cpp adds to the output of `-version`. */
const HAS_SECOND_ENGINE = 'Has engine 2.';
const HAS_RECOMPILER = 'The recompiler can run here.';

/**
 * The engine for a new run. If `build` is false and there is no usable emulator, this returns the newest engine,
 * which dotscr's own build would support.
 */
export async function newestEngine(paths: EmulatorPaths, context: Context, build = true): Promise<Engine> {
  const dosbox = await (build ? ensureEmulator(paths, context) : findEmulator(paths).catch(() => null));
  if (dosbox) return newestSupported(dosbox, context.signal);
  return { version: NEWEST_VERSION, core: process.arch === 'x64' ? 'recompiler' : 'interpreter' };
}

/**
 * Throws if this emulator cannot run the engine on this host. There is no fallback, because another engine would give
 * different frames.
 */
export async function requireEngine(engine: Engine, dosbox: string, signal: AbortSignal): Promise<void> {
  if (engine.version === FIRST_ENGINE.version) return;
  const refuse = (why: string): Failure =>
    new Failure(`That run needs engine ${engine.version} with the ${engine.core}, ${why}.`);
  if (engine.version !== NEWEST_VERSION || !['interpreter', 'recompiler'].includes(engine.core))
    throw refuse('which a later dotscr brought. Upgrade dotscr');
  const best = await newestSupported(dosbox, signal);
  if (best.version < engine.version)
    throw refuse(`which ${dosbox} lacks. Remove [paths] dosbox, and dotscr builds its own`);
  if (engine.core === 'recompiler' && best.core !== 'recompiler')
    throw refuse('which this host cannot run. Replay it on an x86-64 host that allows executable memory');
}

async function newestSupported(dosbox: string, signal: AbortSignal): Promise<Engine> {
  const { output } = await runVersion(dosbox, signal);
  const core = output.includes(HAS_RECOMPILER) ? 'recompiler' : 'interpreter';
  return output.includes(HAS_SECOND_ENGINE) ? { version: NEWEST_VERSION, core } : FIRST_ENGINE;
}

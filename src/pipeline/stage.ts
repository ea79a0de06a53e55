import { newestEngine } from '../emulator/engine.js';
import type { Edits } from '../plugins/extensions/hooks.js';
import { stage, type Staged, type StageJob } from '../steps/stage/stage.js';
import type { App } from './app.js';

interface StageRequest extends Omit<StageJob, 'engine'> {
  /** Nothing will be recorded, so the emulator need not be built. */
  dryRun?: boolean;
}

/** Stages a run, with the edits that the extensions add. */
export function stageRun(request: StageRequest, app: App): Promise<Staged> {
  const moreEditors: StageJob['moreEditors'] = async (about) => {
    const authors = new Map<Edits, string>();
    const edits = await app.extensions.hooks.chain('files', [], about, (value, extension) => {
      for (const each of value) if (!authors.has(each)) authors.set(each, extension);
    });
    return edits.map((each) => ({
      ...each,
      name: `The "files" hook of the extension "${authors.get(each)}"`,
    }));
  };
  return stageWithoutExtensions({ ...request, moreEditors }, app);
}

/** Builds the emulator first if it is missing, because the recipe names the newest engine that it has. */
export async function stageWithoutExtensions(
  { dryRun, ...job }: StageRequest,
  { config, context }: Pick<App, 'config' | 'context'>,
): Promise<Staged> {
  const engine = await newestEngine(config.paths, context, !dryRun);
  return stage({ ...job, engine }, config, context);
}

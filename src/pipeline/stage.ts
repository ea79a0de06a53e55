import type { Edits } from '../plugins/extensions/hooks.js';
import { stage, type Staged, type StageJob } from '../steps/stage/stage.js';
import type { App } from './app.js';

/** Stages a run, with the edits that the extensions add. */
export function stageRun(job: StageJob, { config, context, extensions }: App): Promise<Staged> {
  const moreEditors: StageJob['moreEditors'] = async (about) => {
    const authors = new Map<Edits, string>();
    const edits = await extensions.hooks.chain('files', [], about, (value, extension) => {
      for (const each of value) if (!authors.has(each)) authors.set(each, extension);
    });
    return edits.map((each) => ({
      ...each,
      name: `The "files" hook of the extension "${authors.get(each)}"`,
    }));
  };
  return stage({ ...job, moreEditors }, config, context);
}

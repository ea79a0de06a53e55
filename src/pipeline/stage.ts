import type { Edits } from '../plugins/extensions/hooks.js';
import type { Host } from '../plugins/extensions/extensions.js';
import { stage, type Staged, type StageJob } from '../steps/stage/stage.js';

/** Stages a run, with the edits that the extensions add. */
export function prepare(job: StageJob, { config, context, hooks }: Host): Promise<Staged> {
  const moreEditors: StageJob['moreEditors'] = async (about) => {
    const authors = new Map<Edits, string>();
    const edits = await hooks.chain('files', [], about, (value, extension) => {
      for (const each of value) if (!authors.has(each)) authors.set(each, extension);
    });
    return edits.map((each) => ({
      ...each,
      name: `The "files" hook of the extension "${authors.get(each)}"`,
    }));
  };
  return stage({ ...job, moreEditors }, config, context);
}

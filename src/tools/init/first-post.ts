import type { App } from '../../pipeline/app.js';
import { postRun } from '../../pipeline/named-run.js';
import { openOutbox } from '../../pipeline/post.js';
import { recordAhead, run } from '../../pipeline/run.js';
import { isShown } from '../../steps/archive/run-record.js';
import { EXIT } from '../../system/errors.js';
import { saveConfig } from './config-file.js';
import type { Dialog } from './dialog.js';

/** Opens the app with the configuration as it is now, and runs `work` between the `start` and `shutdown` hooks. */
export type WithBot = <T>(work: (bot: App) => Promise<T>) => Promise<T>;

export async function hasPosted(bot: App): Promise<boolean> {
  const { archive } = await openOutbox(bot);
  for (const { record } of archive.newestFirst()) if (isShown(record)) return true;
  return false;
}

/** Records a clip that needs no warning, shows it, and only then asks whether to post it. Resolves to the exit code. */
export async function offerFirstPost(dialog: Dialog, networks: string[], bot: App): Promise<number> {
  dialog.say('Recording a first clip, for you to look at. That takes up to a few minutes.\n');
  const { id, caption, followup, video } = (await run({ post: false, avoidWarnings: true }, bot)).result;
  dialog.success('The clip is ready. This is its caption, and its file:');
  dialog.verbatim(`${[caption, followup].filter(Boolean).join('\n')}\n\n${video}`);

  if (!(await dialog.confirm(`Post it to ${new Intl.ListFormat('en-GB').format(networks)} now?`))) {
    dialog.say(`Nothing was posted. To post it later: dotscr post ${id}`);
    return EXIT.done;
  }
  const { posts, exitCode } = await postRun(id, {}, bot);
  if (exitCode !== EXIT.done)
    dialog.warn('The post did not go out everywhere. "dotscr history --pending" says why.');
  if (posts.some(({ status }) => status === 'posted'))
    dialog.success(`Posted. To take it down: dotscr unpost ${id}`);
  return exitCode;
}

/** Offers to set `[post] ahead`, and then records those clips. */
export async function offerClipsAhead(dialog: Dialog, withBot: WithBot): Promise<void> {
  dialog.say(
    'The bot can record ahead. You then have time to see, change or stop a post. If you do nothing, it goes out.',
  );
  if (!(await dialog.confirm('Keep two clips ahead?'))) return;
  await saveConfig(dialog.app.config.file, [{ section: 'post', key: 'ahead', value: '2' }]);
  dialog.say('Recording them.\n');
  await withBot((bot) => recordAhead({}, bot));
  dialog.success('Two clips are waiting. "dotscr upcoming" lists them.');
}

import { Option } from 'commander';
import { asClip, withRun } from '../../pipeline/named-run.js';
import { destinationsFor } from '../../pipeline/post.js';
import { isBegun } from '../../steps/archive/run-record.js';
import { applyEdit } from '../../steps/post/edit.js';
import { UsageError } from '../../system/errors.js';
import { type CommandDefinition, RUN_HELP } from '../command.js';
import { addEditOptions, type EditFlags, ownTextsOf } from '../edit-options.js';
import { showRun } from '../show-run.js';

export default {
  summary: "change a clip's caption or alt text",
  configure: (command) =>
    addEditOptions(command.argument('<run>', RUN_HELP)).addOption(
      new Option('--reset', 'go back to the usual texts').conflicts(['caption', 'alt']),
    ),

  async run(app, options, [name = '']) {
    const ownTexts = ownTextsOf(options);
    if (!ownTexts && !options.reset)
      throw new UsageError('Say what to change, with --caption, --alt or --reset.');
    await withRun(name, app, async (run, outbox) => {
      const clip = asClip(run);
      const { id, record } = clip;
      applyEdit(record, ownTexts, destinationsFor(outbox, record.replyTo));
      await outbox.archive.save(clip);
      for (const { destination, thread } of record.posts.filter(isBegun)) {
        const state = thread?.parts[0]?.sent ? 'is already' : 'may already be';
        app.context.log.warn(
          `Run ${id} ${state} on ${destination}, and keeps its text there. ` +
            `To replace it, run "dotscr unpost ${id}" and then "dotscr post ${id}".`,
        );
      }
      await showRun(clip, outbox, app);
    });
  },
} satisfies CommandDefinition<EditFlags & { reset?: boolean }>;

import { asPostable, withRun } from '../../pipeline/named-run.js';
import { postsOf } from '../../steps/archive/run-record.js';
import { unpost } from '../../steps/post/unpost.js';
import { type CommandDefinition, RUN_HELP, table } from '../command.js';
import { statusOf } from '../format.js';

export default {
  summary: "delete a run's posts, and hide it in the gallery",
  configure: (command) =>
    command.argument('<run>', RUN_HELP).option('--to <destination>', 'only this destination'),

  run: (app, { to }, [name = '']) =>
    withRun(name, app, async (run, outbox) => {
      const exitCode = await unpost(outbox, asPostable(run), to);
      const { id, record } = run;
      const posts = postsOf(record);
      const rows = posts.map(({ destination, url }, index) => [
        id,
        destination,
        statusOf(record.posts[index]!),
        url ?? '',
      ]);
      app.print(table(rows), { id, posts });
      return exitCode;
    }),
} satisfies CommandDefinition<{ to?: string }>;

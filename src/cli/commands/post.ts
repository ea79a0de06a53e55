import { Option } from 'commander';
import type { App } from '../../pipeline/app.js';
import { chooseDestinations, postRun, type PostRunOptions } from '../../pipeline/named-run.js';
import { drain, openOutbox } from '../../pipeline/post.js';
import type { PostSummary } from '../../plugins/destinations/destination.js';
import { postsOf } from '../../steps/archive/run-record.js';
import { drop } from '../../steps/post/queue/resolve.js';
import { EXIT, UsageError } from '../../system/errors.js';
import { type CommandDefinition, RUN_HELP, table } from '../command.js';

export default {
  summary: 'finish the queued posts, or post one archived run',
  mode: 'one-shot',
  configure(command) {
    const posted = new Option('--posted [link]', 'confirm that a post with an unknown outcome was published');
    const notPosted = new Option('--not-posted', 'confirm that it was not published, and send it');
    command
      .argument('[run]', RUN_HELP)
      .option('--to <destination>', 'only this destination')
      .addOption(posted.conflicts(['notPosted', 'drop']))
      .addOption(notPosted.conflicts('drop'))
      .option('--drop', "give up the run's unfinished posts");
  },

  async run(app, options, [name]) {
    if (name !== undefined) {
      if (options.drop) return dropRun(name, options.to, app);
      const { id, posts, exitCode } = await postRun(name, options, app);
      print(app, [[id, posts]]);
      return exitCode;
    }
    if (options.posted ?? options.notPosted ?? options.drop) {
      throw new UsageError(
        'Name the run, as in "dotscr post RUN --drop". "dotscr history --pending" lists them.',
      );
    }
    return postQueue(options.to, app);
  },
} satisfies CommandDefinition<PostRunOptions & { drop?: boolean }>;

async function postQueue(to: string | undefined, app: App): Promise<number> {
  const outbox = await openOutbox(app);
  const [first] = chooseDestinations(outbox, to, app);
  const { posts, exitCode } = await outbox.archive.locked(() =>
    drain(outbox, app, { only: to && first?.name }),
  );
  print(app, posts);
  return exitCode;
}

async function dropRun(name: string, to: string | undefined, app: App): Promise<number> {
  const { archive } = await openOutbox(app);
  return archive.locked(async () => {
    const run = archive.find(name);
    drop(run, to?.toLowerCase());
    await archive.save(run);
    print(app, [[run.id, postsOf(run.record)]]);
    return EXIT.done;
  });
}

function print(app: App, byRun: Iterable<[id: string, posts: PostSummary[]]>): void {
  const runs = [...byRun].map(([id, posts]) => ({ id, posts }));
  const rows = runs.flatMap(({ id, posts }) =>
    posts.map((post) => [id, post.destination, post.status, post.url ?? '']),
  );
  app.print(table(rows) || 'Nothing is queued.', runs);
}

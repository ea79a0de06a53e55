import { Option } from 'commander';
import type { App } from '../../pipeline/app.js';
import { drain, openOutbox, restorePruned } from '../../pipeline/post.js';
import type { Destination, PostSummary } from '../../plugins/destinations/destination.js';
import { isClip, type Run } from '../../steps/archive/archive.js';
import { postsOf } from '../../steps/archive/record.js';
import { needsClip, type Outbox } from '../../steps/post/job.js';
import { drop, markNotPosted, markPosted, requeue } from '../../steps/post/queue/resolve.js';
import { Failure, UsageError } from '../../system/errors.js';
import { findByName } from '../../system/names.js';
import { type CommandDefinition, table } from '../command.js';

interface PostOptions {
  to?: string;
  posted?: string | true;
  notPosted?: boolean;
  drop?: boolean;
}

export default {
  summary: 'finish the queued posts, or post one archived run',
  mode: 'one-shot',
  configure(command) {
    const posted = new Option('--posted [link]', 'for a post in doubt: it was published');
    const notPosted = new Option('--not-posted', 'for a post in doubt: it was not published, so send it');
    command
      .argument('[run]', 'a run id, the start of one, or "last"')
      .option('--to <destination>', 'only this destination')
      .addOption(posted.conflicts(['notPosted', 'drop']))
      .addOption(notPosted.conflicts('drop'))
      .option('--drop', "give up the run's unfinished posts");
  },

  async run(app, options, [name]) {
    if (name === undefined && (options.posted ?? options.notPosted ?? options.drop)) {
      throw new UsageError(
        'Name the run to settle, as in "dotscr post RUN --drop". "dotscr history --pending" lists them.',
      );
    }
    const outbox = await openOutbox(app);
    const { archive } = outbox;
    const destinations = options.drop ? [] : chosen(outbox.destinations, app, options);
    return archive.locked(async () => {
      if (name === undefined) return postQueue(app, outbox, options.to && destinations[0]?.name);
      const run = archive.find(name);
      if (!options.drop) return postRun(app, { ...outbox, destinations }, run, options);
      drop(run, options.to?.toLowerCase());
      await archive.save(run);
      print(app, [[run.id, postsOf(run.record)]]);
    });
  },
} satisfies CommandDefinition<PostOptions>;

function chosen(destinations: Destination[], { config }: App, { to }: PostOptions): Destination[] {
  if (destinations.length === 0) {
    throw new UsageError(
      `There is nowhere to post to. Add an [x], [bluesky] or [mastodon] section to ${config.file}.`,
    );
  }
  return to === undefined ? destinations : [findByName(destinations, ({ name }) => name, to, 'destination')];
}

async function postQueue(app: App, outbox: Outbox, only: string | undefined): Promise<number> {
  const { posts, exitCode } = await drain(outbox, app, { only });
  print(app, posts);
  return exitCode;
}

async function postRun(app: App, outbox: Outbox, run: Run, options: PostOptions): Promise<number> {
  const { archive, destinations } = outbox;
  if (options.notPosted) {
    markNotPosted(run, destinations);
  } else if (options.posted) {
    markPosted(run, destinations, options.posted === true ? undefined : options.posted);
  } else {
    const names = destinations.map(({ name }) => name);
    const allDropped = run.record.posts.every(({ status }) => status === 'dropped');
    requeue(run, names, { evenDropped: allDropped || options.to !== undefined });
    await makePostable(run, names, app);
  }
  await archive.save(run);
  const { posts, exitCode } = await drain(outbox, app, { asked: run.id });
  print(app, [[run.id, posts.get(run.id) ?? postsOf(run.record)]]);
  return exitCode;
}

async function makePostable(run: Run, names: string[], app: App): Promise<void> {
  const { id, record } = run;
  if (record.kind === 'rejected') {
    throw new Failure(`Run ${id} has no clip to post: it was rejected (${record.reason.message}).`);
  }
  const queued = record.posts.filter(
    ({ status, destination }) => status === 'pending' && names.includes(destination),
  );
  if (isClip(run) && queued.some((delivery) => needsClip({ run, delivery })))
    await restorePruned(run, { exactly: false }, app);
}

function print(app: App, byRun: Iterable<[id: string, posts: PostSummary[]]>): void {
  const runs = [...byRun].map(([id, posts]) => ({ id, posts }));
  const rows = runs.flatMap(({ id, posts }) =>
    posts.map((post) => [id, post.destination, post.status, post.url ?? '']),
  );
  app.print(table(rows) || 'Nothing is queued.', runs);
}

import { Option } from 'commander';
import type { App } from '../../pipeline/app.js';
import { drain, openOutbox, restorePruned } from '../../pipeline/post.js';
import type { Destination, PostSummary } from '../../plugins/destinations/destination.js';
import { type Archive, isClip, type Run } from '../../steps/archive/archive.js';
import { postsOf } from '../../steps/archive/record.js';
import { needsClip, type Outbox } from '../../steps/post/job.js';
import { findInDoubt, drop, markNotPosted, markPosted, requeue } from '../../steps/post/queue/resolve.js';
import { EXIT, Failure, UsageError } from '../../system/errors.js';
import { findByName } from '../../system/names.js';
import { type CommandDefinition, table } from '../command.js';

interface Options {
  to?: string;
  posted?: string | true;
  notPosted?: boolean;
  drop?: boolean;
}

export default {
  summary: 'finish the queued posts, or post one archived run',
  mode: 'one-shot',
  configure(command) {
    command
      .argument('[run]', 'a run id, the start of one, or "last"')
      .option('--to <destination>', 'only this destination')
      .addOption(
        new Option('--posted [link]', 'for a post in doubt: it was published').conflicts([
          'notPosted',
          'drop',
        ]),
      )
      .addOption(
        new Option('--not-posted', 'for a post in doubt: it was not published, so send it').conflicts('drop'),
      )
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
    if (name !== undefined && options.drop) return archive.locked(() => dropRun(app, archive, name, options));
    const destinations = chosen(outbox.destinations, app, options);
    return archive.locked(() =>
      name === undefined
        ? postQueue(app, outbox, options.to && destinations[0]?.name)
        : postRun(app, { ...outbox, destinations }, name, options),
    );
  },
} satisfies CommandDefinition<Options>;

function chosen(destinations: Destination[], { config }: App, { to }: Options): Destination[] {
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

async function postRun(app: App, outbox: Outbox, name: string, options: Options): Promise<number> {
  const run = outbox.archive.find(name);
  const names = outbox.destinations.map((destination) => destination.name);
  if (options.posted ?? options.notPosted) {
    const delivery = findInDoubt(run, names);
    const destination = findByName(
      outbox.destinations,
      ({ name }) => name,
      delivery.destination,
      'destination',
    );
    if (options.notPosted) markNotPosted(delivery);
    else markPosted(delivery, destination, options.posted === true ? undefined : options.posted);
  } else {
    const allDropped = run.record.posts.every(({ status }) => status === 'dropped');
    requeue(run, names, { evenDropped: allDropped || options.to !== undefined });
    await makePostable(run, names, app);
  }
  await outbox.archive.save(run);
  const { posts, exitCode } = await drain(outbox, app, { asked: run.id });
  print(app, new Map([[run.id, posts.get(run.id) ?? postsOf(run.record)]]));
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

async function dropRun(app: App, archive: Archive, name: string, { to }: Options): Promise<number> {
  const run = archive.find(name);
  drop(run, to?.toLowerCase());
  await archive.save(run);
  print(app, new Map([[run.id, postsOf(run.record)]]));
  return EXIT.done;
}

function print(app: App, byRun: Map<string, PostSummary[]>): void {
  const runs = [...byRun].map(([id, posts]) => ({ id, posts }));
  const rows = runs.flatMap(({ id, posts }) =>
    posts.map((post) => [id, post.destination, post.status, post.url ?? '']),
  );
  app.print(table(rows) || 'Nothing is queued.', runs);
}

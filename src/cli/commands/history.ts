import { existsSync } from 'node:fs';
import { integer } from '../../config/fields.js';
import { Archive, type Run } from '../../steps/archive/archive.js';
import { descriptionOf, isPartlyTakenDown, postsOf } from '../../steps/archive/run-record.js';
import { adviceFor } from '../../steps/post/queue/resolve.js';
import { type CommandDefinition, parsedAs, table } from '../command.js';
import { statusOf } from '../format.js';

const DEFAULT_LIMIT = 20;

export default {
  summary: 'list the archived runs, with their links and what is pending',
  configure(command) {
    const help = `how many runs to list, 0 for all (default: ${DEFAULT_LIMIT})`;
    command
      .option('--limit <count>', help, parsedAs(integer(0, 1e9)))
      .option('--pending', 'list every run with an unfinished post, and why');
  },

  async run({ config, context, print }, { limit, pending }) {
    // Other commands log a damaged run at the info level. Here it is a warning, since the list is then incomplete.
    const log = { ...context.log, info: context.log.warn };
    const archive = new Archive(config.paths.archive, { ...context, log });
    const unfinished = archive.unfinished().reverse();
    const max = (limit ?? (pending ? 0 : DEFAULT_LIMIT)) || Infinity;
    const runs = pending ? unfinished.slice(0, max) : [...archive.newestFirst(max)];

    const notes = runs.flatMap(notesOn);
    const listed = new Set(runs.map(({ id }) => id));
    const unlisted = unfinished.filter(({ id }) => !listed.has(id)).length;
    if (unlisted > 0)
      notes.push(`Older runs with unfinished posts: ${unlisted}. See "dotscr history --pending".`);
    const listing =
      runs.length > 0 ? table([['RUN', 'SAVER', 'STATUS', 'LINK'], ...runs.flatMap(rowsOf)]) : '';
    const nothing = pending ? 'Nothing is pending.' : `The archive ${config.paths.archive} has no runs yet.`;
    print([listing || nothing, ...notes].join('\n\n'), runs.map(jsonOf));
  },
} satisfies CommandDefinition<{ limit?: number; pending?: boolean }>;

function rowsOf({ id, record }: Run): string[][] {
  const saver = record.kind === 'text' ? '(text)' : `${record.recipe.unit}/${record.recipe.module}`;
  if (record.kind === 'rejected') return [[id, saver, `rejected: ${record.reason.code}`]];
  if (record.upcoming) return [[id, saver, 'upcoming']];
  if (record.posts.length === 0) return [[id, saver, 'not queued']];
  return postsOf(record).map(({ destination, url }, index) => [
    ...(index === 0 ? [id, saver] : ['', '']),
    `${destination}: ${statusOf(record.posts[index]!)}`,
    url ?? '',
  ]);
}

function notesOn({ id, record }: Run): string[] {
  return record.posts.flatMap((delivery) => {
    const { status, destination, problem } = delivery;
    if (status === 'failed' || status === 'unknown' || isPartlyTakenDown(delivery))
      return adviceFor(id, delivery);
    return status === 'pending' && problem ? `Run ${id} is queued for ${destination}: ${problem}.` : [];
  });
}

function jsonOf({ id, record, video }: Run): object {
  const recipe = record.kind === 'text' ? undefined : record.recipe;
  return {
    id,
    createdAt: record.createdAt,
    kind: record.kind,
    unit: recipe?.unit ?? null,
    module: recipe?.module ?? null,
    seed: recipe?.seed ?? null,
    caption: record.kind === 'rejected' ? null : descriptionOf(record).caption,
    rejected: record.kind === 'rejected' ? record.reason : null,
    video: existsSync(video) ? video : null,
    upcoming: record.upcoming !== undefined,
    posts: postsOf(record).map((post, index) => {
      const { problem = null, takenDown = false } = record.posts[index]!;
      return { ...post, problem, takenDown };
    }),
  };
}

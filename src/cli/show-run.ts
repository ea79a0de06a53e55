import { existsSync } from 'node:fs';
import type { App } from '../pipeline/app.js';
import { type Preview, preview } from '../pipeline/preview.js';
import { isClip, type Run, timeOf } from '../steps/archive/archive.js';
import { descriptionOf, type PostableRecord } from '../steps/archive/run-record.js';
import type { Outbox } from '../steps/post/job.js';
import { indent, localTime, statusOf } from './format.js';

type Row = [label: string, value: string | null | undefined];

const LABEL_WIDTH = 10;

/** Prints what each destination got or would get. */
export async function showRun(run: Run<PostableRecord>, outbox: Outbox, app: App): Promise<void> {
  const previews = await preview(run, outbox, app);
  const { caption, followup, altText, warning } = descriptionOf(run.record);
  const video = existsSync(run.video) ? run.video : null;
  const sections = previews.map((each) => section(headingOf(each), rowsOf(each, run)));
  if (sections.length === 0) {
    const rows: Row[] = [
      ['Text', caption],
      ['Reply', followup],
      ['Alt text', altText],
      ['Warning', warning],
      ['File', video],
    ];
    sections.push(section('No destination is set up.', rows));
  }
  app.print([titleOf(run), ...sections].join('\n\n'), {
    id: run.id,
    upcoming: run.record.upcoming !== undefined,
    at: timeOf(run) ?? null,
    caption,
    followup,
    altText,
    video,
    posts: previews.map(jsonOf),
  });
}

function titleOf(run: Run<PostableRecord>): string {
  const { id, record } = run;
  const saver = record.kind === 'clip' ? `${record.recipe.unit}/${record.recipe.module}` : 'a text';
  const time = timeOf(run);
  return `Run ${id}: ${saver}${record.upcoming ? ', upcoming' : ''}${time ? ` at ${localTime(time)}` : ''}`;
}

function headingOf({ destination, delivery }: Preview): string {
  if (!delivery) return `${destination} would get:`;
  const isOut = delivery.thread?.parts[0]?.sent ?? delivery.thread?.parts[0]?.attempt;
  return `${destination}: ${statusOf(delivery)}${isOut ? '' : ', and would get:'}`;
}

function rowsOf({ delivery, thread, video }: Preview, run: Run): Row[] {
  const [first, ...replies] = thread?.parts ?? [];
  return [
    ['Text', first?.text],
    ...replies.map(({ text }): Row => ['Reply', text]),
    ['Alt text', thread?.altText],
    ['Warning', thread?.warning],
    ['Sensitive', thread?.sensitive ? 'yes' : null],
    ['File', isClip(run) ? describeFile(video, run) : null],
    ['Link', first?.sent?.url],
    ['Problem', delivery?.problem],
  ];
}

function describeFile(video: Preview['video'], run: Run): string {
  if (!video) {
    return existsSync(run.video)
      ? `a copy of ${run.video} that fits its limits, which is made when it is posted`
      : 'the clip was pruned, and is recorded again when it is posted';
  }
  const size =
    video.bytes < 1e6 ? `${Math.ceil(video.bytes / 1e3)} kB` : `${(video.bytes / 1e6).toFixed(1)} MB`;
  const notes = [video.bytes > 0 && size, !existsSync(video.path) && 'no longer kept'];
  return `${video.path} (${notes.filter(Boolean).join(', ')})`;
}

function section(heading: string, rows: Row[]): string {
  const lines = rows.flatMap(([label, value]) =>
    value ? label.padEnd(LABEL_WIDTH) + indent(value, LABEL_WIDTH).trimStart() : [],
  );
  return `${heading}\n${indent(lines.join('\n'))}`;
}

function jsonOf({ destination, delivery, thread, video }: Preview): object {
  const [first, ...replies] = thread?.parts ?? [];
  return {
    destination,
    status: delivery?.status ?? null,
    takenDown: delivery?.takenDown ?? false,
    problem: delivery?.problem ?? null,
    url: first?.sent?.url ?? null,
    text: first?.text ?? null,
    replies: replies.map(({ text }) => text),
    altText: thread?.altText ?? null,
    warning: thread?.warning ?? null,
    sensitive: thread?.sensitive ?? false,
    video: video?.path ?? null,
    bytes: video?.bytes || null,
  };
}

import { Argument } from 'commander';
import type { App } from '../../pipeline/app.js';
import { addUpcoming, removeUpcoming } from '../../pipeline/upcoming.js';
import { Archive, isRecordedAhead, type Run, timeOf } from '../../steps/archive/archive.js';
import { type ClipRecord, descriptionOf } from '../../steps/archive/run-record.js';
import { UsageError } from '../../system/errors.js';
import { type CommandDefinition, RUN_HELP } from '../command.js';
import { indent, localTime } from '../format.js';

export default {
  summary: 'list the clips that are waiting to be posted, or add or remove one',
  configure: (command) =>
    command
      .addArgument(new Argument('[action]', 'what to do with a run').choices(['add', 'remove']))
      .argument('[run]', RUN_HELP)
      .option('--at <time>', 'with add: wait until this local time, such as "2027-12-25 09:00"'),

  async run(app, { at }, [action, name]) {
    if (at !== undefined && action !== 'add')
      throw new UsageError('--at goes with "dotscr upcoming add RUN".');
    if (action !== undefined) {
      if (name === undefined) throw new UsageError(`Name the run, as in "dotscr upcoming ${action} RUN".`);
      const time = at === undefined ? undefined : futureTime(at, app.context.now());
      await (action === 'add' ? addUpcoming(name, time, app) : removeUpcoming(name, app));
    }
    list(app);
  },
} satisfies CommandDefinition<{ at?: string }>;

function futureTime(typed: string, now: Date): Date {
  const [, day, hour, minute] = /^(\d{4}-\d\d-\d\d)[ T](\d\d?):(\d\d)(?::00)?$/.exec(typed.trim()) ?? [];
  if (!hour)
    throw new UsageError(`--at: expected a local time such as "2027-12-25 09:00", found "${typed}".`);
  const wanted = `${day} ${hour.padStart(2, '0')}:${minute}`;
  const time = new Date(wanted.replace(' ', 'T'));
  // `Date` silently moves 30 February, or a time skipped by daylight saving, to one that exists.
  if (Number.isNaN(time.getTime()) || localTime(time) !== wanted)
    throw new UsageError(`--at: there is no such time as ${wanted} in this time zone.`);
  if (time <= now) throw new UsageError(`--at: ${wanted} is in the past. It is ${localTime(now)} now.`);
  return time;
}

function list({ config, context, print }: App): void {
  const clips = new Archive(config.paths.archive, context).upcoming();
  const text = clips.map(
    (clip, index) =>
      `${index + 1}. ${headingOf(clip)}\n${indent(`${descriptionOf(clip.record).caption}\n${clip.video}`, 3)}`,
  );
  print(text.join('\n\n') || 'No clip is upcoming.', clips.map(jsonOf));
}

function headingOf(clip: Run): string {
  const time = timeOf(clip);
  if (time) return `${clip.id}, at ${localTime(time)}`;
  return isRecordedAhead(clip) ? `${clip.id}, recorded ahead` : clip.id;
}

function jsonOf(clip: Run<ClipRecord>): object {
  const { id, record, video } = clip;
  const { unit, module, seed } = record.recipe;
  const { caption } = descriptionOf(record);
  return {
    id,
    at: timeOf(clip) ?? null,
    recordedAhead: isRecordedAhead(clip),
    unit,
    module,
    seed,
    caption,
    video,
  };
}

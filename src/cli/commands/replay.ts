import { integer, number } from '../../config/fields.js';
import { replay, type Replayed, type ReplayOptions } from '../../pipeline/replay.js';
import { Archive } from '../../steps/archive/archive.js';
import { EXIT, UsageError } from '../../system/errors.js';
import { type CommandDefinition, parsedAs } from '../command.js';
import { addOutputOptions } from '../options.js';

export default {
  summary: 'record an archived run again, and compare or export its frames and sound',
  configure: (command) =>
    addOutputOptions(command)
      .option('--from <seconds>', 'start the files this far into the clip', parsedAs(number(0, 3600)))
      .option('--duration <seconds>', 'the length of the files', parsedAs(number(0.1, 3600)))
      .option('--width <pixels>', "the width of --out's picture", parsedAs(integer(16, 1600)))
      .argument('<run>', 'an id, the start of one, or "last"'),
  async run(app, { out, keepCapture, from, duration, width }, [name = '']) {
    if (!out && width !== undefined) throw new UsageError('--width needs --out.');
    if (!out && !keepCapture && (from ?? duration) !== undefined)
      throw new UsageError('--from and --duration need --out or --keep-capture.');
    const run = new Archive(app.config.paths.archive, app.context).find(name);
    const { id, record } = run;
    if (record.kind === 'text') throw new UsageError(`Run ${id} is a text post: it has nothing to replay.`);
    const replayed = await replay({ ...run, record }, { out, keepCapture, from, duration, width }, app);

    const { frames, sound, changedPayloads } = replayed;
    const match = frames === null ? null : frames && sound;
    const text = match === false ? '' : `Run ${id}: ${describeResult(replayed)}.`;
    app.print(text, { id, match, frames, sound, changedPayloads });
    if (match !== false) return EXIT.done;
    const differing = [...(frames ? [] : ['frames']), ...(sound ? [] : ['sound'])].join(' and ');
    const cause =
      changedPayloads.length > 0
        ? `Changed since: ${changedPayloads.join(', ')}.`
        : `No payload has changed: ${record.recipe.engine ? '' : 'a unit, theme or extension has, or '}the run used --realtime.`;
    app.context.log.error(`Run ${id}: the replay's ${differing} did not match the archive. ${cause}`);
    return EXIT.failed;
  },
} satisfies CommandDefinition<ReplayOptions>;

function describeResult({ frames, excerpt }: Replayed): string {
  if (excerpt) return 'wrote an excerpt, which was not compared with the archive';
  if (frames === null) return 'replayed; a rejected run has no digest to compare';
  return 'the frames and sound match the archive';
}

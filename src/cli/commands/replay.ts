import { replay } from '../../pipeline/replay.js';
import { Archive } from '../../steps/archive/archive.js';
import { EXIT, UsageError } from '../../system/errors.js';
import type { CommandDefinition } from '../command.js';
import { addOutputOptions } from '../options.js';

export default {
  summary: "make an archived run's frames and sound again, and compare them",
  configure: (command) => addOutputOptions(command).argument('<run>', 'an id, the start of one, or "last"'),
  async run(app, { out, keepCapture }, [name = '']) {
    const run = new Archive(app.config.paths.archive, app.context).find(name);
    const { id, record } = run;
    if (record.kind === 'text') throw new UsageError(`Run ${id} is a text post: it has nothing to replay.`);
    const { frames, sound, changedPayloads } = await replay({ ...run, record }, { keepCapture, out }, app);

    const match = frames === null ? null : frames && sound;
    const differing = [...(frames ? [] : ['frames']), ...(sound ? [] : ['sound'])].join(' and ');
    const verdict =
      match === null
        ? 'replayed; a rejected run has no digest to compare'
        : 'the frames and sound match the archive';
    app.print(match === false ? '' : `Run ${id}: ${verdict}.`, { id, match, frames, sound, changedPayloads });
    if (match !== false) return EXIT.done;
    const cause =
      changedPayloads.length > 0
        ? `Changed since: ${changedPayloads.join(', ')}.`
        : `No payload has changed: ${record.recipe.engine ? '' : 'a unit, theme or extension has, or '}the run used --realtime.`;
    app.context.log.error(`Run ${id}: the replay's ${differing} did not match the archive. ${cause}`);
    return EXIT.failed;
  },
} satisfies CommandDefinition<{ out?: string; keepCapture?: string }>;

import { duration } from '../../config/sections.js';
import { runAndExport } from '../../pipeline/export.js';
import type { RunOptions } from '../../pipeline/request.js';
import type { RunResult } from '../../plugins/extensions/extension.js';
import { emulatedDate } from '../../steps/stage/date.js';
import { type CommandDefinition, parsedAs } from '../command.js';
import { addEditOptions, type EditFlags, ownTextsOf } from '../edit-options.js';
import { addOutputOptions, addPickOptions, type PickOptions, pickRequestOf } from '../options.js';

type RunFlags = PickOptions &
  EditFlags &
  Pick<RunOptions, 'date' | 'duration' | 'post' | 'realtime' | 'check' | 'keepCapture'> & { out?: string };

export default {
  summary: 'post the next upcoming clip, or record a screensaver and post it',
  mode: 'one-shot',
  configure: (command) =>
    addOutputOptions(addEditOptions(addPickOptions(command)))
      .option('--date <date>', "the emulated machine's date, such as 1993-12-25", parsedAs(emulatedDate))
      .option('--duration <seconds>', "the clip's length (default: 139)", parsedAs(duration))
      .option('--no-post', 'archive the clip without queueing it')
      .option('--realtime', 'run the emulator in real time')
      .option('--no-check', 'accept the clip whatever is on screen'),
  async run(app, options) {
    const { date, duration, post, realtime, check, keepCapture, out } = options;
    const request = {
      ...pickRequestOf(options),
      ownTexts: ownTextsOf(options),
      date,
      duration,
      post,
      realtime,
      check,
      keepCapture,
      out,
      ignoreSizeLimit: duration !== undefined,
    };
    const report = (result: RunResult): void => app.print(summary(result, options, app.config.file), result);
    return (await runAndExport(request, report, app)).exitCode;
  },
} satisfies CommandDefinition<RunFlags>;

function summary(result: RunResult, options: RunFlags, configFile: string): string {
  const { id, seed, caption, followup, video, posts } = result;
  const lines = [caption, ...(followup ? [followup] : []), '', `Run ${id}, seed ${seed}`, `Clip: ${video}`];
  if (options.out) lines.push(`Copy: ${options.out}`);
  lines.push(...posts.map(({ destination, status, url }) => `${destination}: ${status} ${url ?? ''}`.trim()));
  if (posts.length > 0) return lines.join('\n');
  if (options.post) lines.push(`Not posted: ${configFile} has no account. "dotscr init" adds one.`);
  return [...lines, `"dotscr post ${id}" posts this clip.`].join('\n');
}

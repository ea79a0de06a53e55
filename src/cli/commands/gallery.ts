import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InvalidArgumentError, Option } from 'commander';
import { integer } from '../../config/fields.js';
import { UsageError } from '../../system/errors.js';
import { buildGallery, type GalleryOptions, type GalleryReport } from '../../tools/gallery/gallery.js';
import { type CommandDefinition, parsedAs } from '../command.js';

const REASONS = {
  rejected: 'rejected',
  text: 'without a clip',
  private: 'not public',
  upcoming: 'upcoming',
  takenDown: 'taken down',
  unposted: 'not posted',
  damaged: 'damaged',
};

export default {
  summary: 'write a static web site of the archive',
  configure: (command) =>
    command
      .option('--out <dir>', 'the folder to write or bring up to date', folder)
      .option('--title <text>', "the site's name")
      .option('--limit <count>', 'show only this many of the newest clips', parsedAs(integer(0, 1e9)))
      .option('--posted-only', 'leave out the clips that were not posted')
      .option('--no-posted-only', 'include those clips, whatever the configuration says')
      .addOption(
        new Option(
          '--upcoming',
          'write a page for reviewing the upcoming clips, in place of the gallery',
        ).conflicts(['limit', 'postedOnly']),
      ),
  async run({ config, context, print }, { out, title, limit, postedOnly, upcoming }) {
    if (upcoming) out ??= join(config.paths.data, 'upcoming');
    if (out === undefined) throw new UsageError('Name the folder to write the gallery to, with --out DIR.');
    const report = await buildGallery({ out, title, limit, postedOnly, upcoming }, config, context);
    const index = join(out, 'index.html');
    print(summary(report, index), { index, ...report });
  },
} satisfies CommandDefinition<Partial<GalleryOptions>>;

/** Refuses an empty name, as from an unset variable in a crontab. Under cron it would resolve to the home folder. */
function folder(path: string): string {
  if (path.trim() === '') throw new InvalidArgumentError("Expected a folder's name.");
  return resolve(path);
}

function summary({ clips, written, removed, leftOut }: GalleryReport, index: string): string {
  const reasons = Object.entries(leftOut).flatMap(([reason, count]) =>
    count > 0 ? `${count} ${REASONS[reason as keyof typeof REASONS]}` : [],
  );
  return [
    `Clips: ${clips}. Files written: ${written}, removed: ${removed}.`,
    ...(reasons.length > 0 ? [`Runs left out: ${reasons.join(', ')}.`] : []),
    `Open ${pathToFileURL(index)}`,
  ].join('\n');
}

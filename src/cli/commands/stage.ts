import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fillTemplate } from '../../config/caption-template.js';
import { openPicker } from '../../pipeline/pick.js';
import { clipFacts } from '../../pipeline/request.js';
import { stageRun } from '../../pipeline/stage.js';
import { Archive } from '../../steps/archive/archive.js';
import { emulatedDate } from '../../steps/stage/date.js';
import { diffOf } from '../../steps/stage/diff.js';
import type { Staged } from '../../steps/stage/stage.js';
import { UsageError } from '../../system/errors.js';
import { type CommandDefinition, parsedAs, table } from '../command.js';
import { addPickOptions, type PickOptions, pickRequestOf } from '../options.js';

export default {
  summary: 'prepare a run without recording it, and show what was edited',
  configure: (command) =>
    addPickOptions(command)
      .option('--date <date>', "the emulated machine's date, such as 1993-12-25", parsedAs(emulatedDate))
      .option('--out <dir>', 'a new or empty folder to stage in'),
  async run(app, options) {
    const request = pickRequestOf(options);
    const archive = new Archive(app.config.paths.archive, app.context);
    const picked = (await openPicker(request, archive, app)).pick();
    const { dir, undo } = prepareFolder(options.out);
    try {
      const job = { picked, dir, settings: request.settings, date: options.date, dryRun: true };
      const staged = await stageRun(job, app);
      app.print(summary(staged, app.config.post.caption), { dir, ...clipFacts(staged) });
    } catch (error) {
      undo();
      throw error;
    }
  },
} satisfies CommandDefinition<PickOptions & { date?: string; out?: string }>;

/** Creates the folder if needed. `undo` removes what staging has added, and keeps a folder that already existed. */
function prepareFolder(out: string | undefined): { dir: string; undo(): void } {
  const dir = out === undefined ? mkdtempSync(join(tmpdir(), 'dotscr-stage-')) : resolve(out);
  if (existsSync(dir) && readdirSync(dir).length > 0) {
    throw new UsageError(`--out: ${dir} is not empty. Name a new folder, or empty this one.`);
  }
  const created = out === undefined ? dir : mkdirSync(dir, { recursive: true });
  const added = (): string[] => (created ? [created] : readdirSync(dir).map((name) => join(dir, name)));
  return { dir, undo: () => added().forEach((path) => rmSync(path, { recursive: true, force: true })) };
}

function summary({ dir, recipe, description, edited }: Staged, template: string): string {
  const { scheme, pattern, wallpaper } = recipe.theme;
  const facts = table([
    ['Folder', dir],
    ['Unit', `${recipe.unit}, module ${recipe.module}`],
    ['Seed', `${recipe.seed}`],
    ['Date', recipe.date.replace('T', ' ')],
    ['Image', `${recipe.image} (${recipe.machine})`],
    ['Theme', `scheme ${scheme}, pattern ${pattern}, wallpaper ${wallpaper}`],
    ...Object.entries(recipe.settings).map(([key, value], i) => [
      i === 0 ? 'Settings' : '',
      `${key}=${value}`,
    ]),
  ]);
  const diffs = edited.map((file) => diffOf(dir, file).trimEnd());
  return [facts, fillTemplate(template, description), description.followup, ...diffs]
    .filter(Boolean)
    .join('\n\n');
}

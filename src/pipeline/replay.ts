import type { ClipRecord } from '../steps/archive/record.js';
import { UsageError } from '../system/errors.js';
import type { Host } from '../plugins/extensions/extensions.js';
import { demoImage, findImage } from '../windows/image.js';
import { missingZips } from '../steps/pick/availability.js';
import { findUnit, loadLibrary } from '../plugins/units/library.js';
import type { Picked } from '../steps/pick/pick.js';
import type { PayloadHash, Recipe } from '../recipe.js';
import { withScratch } from '../system/scratch.js';
import { findByName } from '../system/names.js';
import { prepare } from './stage.js';
import { type Shot, take } from './take.js';

export interface Replayed {
  /** Whether each is as the stored digest says; null for a rejected run, which has none. */
  frames: boolean | null;
  sound: boolean | null;
  changedPayloads: string[];
}

/** Makes a recipe's frames and sound again. `use` sees the shot's files before they are removed. */
export async function replay(
  { recipe, digest }: { recipe: Recipe; digest?: ClipRecord['digest'] },
  shotIn: (dir: string) => Shot,
  use: (shot: Shot) => Promise<void>,
  host: Host,
): Promise<Replayed> {
  const picked = await pickAgain(recipe, host);
  return withScratch(async (dir) => {
    const staged = await prepare({ picked, dir, recipe }, host);
    const changedPayloads = changed(recipe.payloads, staged.recipe.payloads);
    // Said at once, since a changed payload may also keep the recording from finishing.
    for (const name of changedPayloads)
      host.context.log.warn(`The payload ${name} has changed since that run.`);
    const shot = shotIn(dir);
    const clip = await take(staged, shot, host);
    await use(shot);
    return {
      frames: digest ? clip.digest.frames === digest.frames : null,
      sound: digest ? clip.digest.sound === digest.sound : null,
      changedPayloads,
    };
  });
}

async function pickAgain(recipe: Recipe, { config, context }: Host): Promise<Picked> {
  const unit = findUnit(await loadLibrary(config.paths.units), recipe.unit);
  const module = findByName(unit.modules, ({ name }) => name, recipe.module, `${unit.name} module`);
  if (recipe.image === 'demo')
    return { unit, module, seed: recipe.seed, image: await demoImage(config.paths.payloads) };
  const image = await findImage({ ...config.paths, payloadsNamed: true }, context.log);
  const missing = missingZips(unit, image);
  if (missing.length > 0)
    throw new UsageError(`That run needs ${missing.join(' and ')}, missing from ${image.folder}.`);
  return { unit, module, seed: recipe.seed, image };
}

function changed(then: PayloadHash[], now: PayloadHash[]): string[] {
  const lacking = (some: PayloadHash[], others: PayloadHash[]): string[] =>
    some
      .filter((a) => !others.some((b) => a.name === b.name && a.sha256 === b.sha256))
      .map(({ name }) => name);
  return [...new Set([...lacking(then, now), ...lacking(now, then)])];
}

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import type { Config } from '../../config/config.js';
import type { Recipe } from '../../recipe.js';
import { readIfIntact, writeVersioned } from '../../system/versioned-file.js';
import { writeFailure } from './layout.js';
import type { RejectedRecord } from './record.js';

const DAY_MS = 86_400_000;

/**
 * One file for each module whose last run was rejected, so that nobody has to read the whole archive.
 * A damaged one only means that its module gets more tries.
 */
const streakSchema = v.object({
  version: v.literal(1),
  unit: v.string(),
  module: v.string(),
  image: v.picklist(['windows', 'demo']),
  /** In a row. */
  rejections: v.pipe(v.number(), v.integer()),
  /** The id, time and reason of the last of them. */
  run: v.string(),
  at: v.pipe(v.string(), v.isoTimestamp()),
  reason: v.object({ code: v.string(), message: v.string() }),
});

type Streak = v.InferOutput<typeof streakSchema>;

export interface RestedModule extends Omit<Streak, 'version'> {
  until: Date;
}

/** The modules that random picks leave out for now, on either image, latest first. */
export function restedModules(config: Config, now: Date): RestedModule[] {
  const { rest_after, rest_days } = config.check;
  const folder = folderOf(config);
  if (rest_after === 0 || !existsSync(folder)) return [];
  return readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .flatMap((name) => readIfIntact(join(folder, name), streakSchema) ?? [])
    .map((streak) => ({ ...streak, until: new Date(Date.parse(streak.at) + rest_days * DAY_MS) }))
    .filter(({ rejections, until }) => rejections >= rest_after && until > now)
    .sort((a, b) => b.until.getTime() - a.until.getTime());
}

/** Returns how many times in a row the run's module has now been rejected. */
export async function countRejection(config: Config, record: RejectedRecord): Promise<number> {
  const { id: run, createdAt: at, recipe, reason } = record;
  const { unit, module, image } = recipe;
  const file = fileOf(config, recipe);
  const rejections = (readIfIntact(file, streakSchema)?.rejections ?? 0) + 1;
  const streak: Streak = { version: 1, unit, module, image, rejections, run, at, reason };
  await writeVersioned(file, streak).catch((error: unknown) => {
    throw writeFailure(config.paths.archive, error);
  });
  return rejections;
}

export function forgetRejections(config: Config, recipe: Recipe): void {
  rmSync(fileOf(config, recipe), { force: true });
}

function fileOf(config: Config, { image, unit, module }: Recipe): string {
  const name = createHash('sha256').update(`${image}/${unit}/${module}`).digest('hex');
  return join(folderOf(config), `${name}.json`);
}

function folderOf(config: Config): string {
  return join(config.paths.archive, '.rejections');
}

import { existsSync } from 'node:fs';
import { nameOf } from '../plugins/units/module-name.js';
import type { Recipe } from '../recipe.js';
import type { Archive, Run } from '../steps/archive/archive.js';
import type { RejectedRecord } from '../steps/archive/record.js';
import { FAILED, restedModules } from '../steps/archive/rested.js';
import { namesOf, type Picked } from '../steps/pick/picked.js';
import { isHostError, messageOf } from '../system/errors.js';
import { redact } from '../system/secrets.js';
import type { App } from './app.js';

export interface FailedTry {
  picked: Picked;
  error: unknown;
}

/** Tells the notifiers of a rejection, and returns what it told them. */
export async function announceRejection(
  { id, record, screenshot }: Run<RejectedRecord>,
  archive: Archive,
  { config, context, extensions }: App,
): Promise<string> {
  const rested = restedModules(config, context.now(), archive).find(({ run }) => run === id);
  const news = [
    `${nameOf(record.recipe)} was rejected (${record.reason.code}): ${record.reason.message.replace(/\.$/, '')}.`,
    ...(rested
      ? [
          `After ${rested.rejections} rejections in a row, random picks leave it out for ${config.check.rest_days} days.`,
        ]
      : []),
    existsSync(screenshot) ? `See the screenshot ${screenshot} of run ${id}.` : `Its run is ${id}.`,
  ].join(' ');
  await extensions.notify('rejected', news);
  return news;
}

/** Warns of a try that threw. If the failure was the module's own, the try is archived, which rests the module. */
export async function restFailed(
  { picked, error }: FailedTry,
  archive: Archive,
  { config, context, extensions }: App,
): Promise<void> {
  const { rest_after, rest_days } = config.check;
  const message = redact(messageOf(error), config.secrets);
  const recipe = bareRecipe(picked);
  const isOwn = !isHostError(error);
  if (isOwn) await archive.storeRejection({ recipe, reason: { code: FAILED, message } });
  const rest = isOwn && rest_after > 0 ? `, and random picks leave it out for ${rest_days} days` : '';
  const news = `${nameOf(recipe)} failed with seed ${picked.seed}. Another module took its place${rest}. ${message}`;
  context.log.warn(news);
  await extensions.failed(news);
}

/** Only the pick is known of a try that may never have been staged. */
function bareRecipe(picked: Picked): Recipe {
  return {
    ...namesOf(picked),
    seed: picked.seed,
    image: picked.image.kind,
    settings: {},
    theme: { scheme: '', pattern: '', wallpaper: '' },
    date: '',
    duration: 1,
    machine: '',
    cycles: 0,
    start: 'auto',
    payloads: [],
  };
}

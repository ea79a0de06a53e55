import { existsSync } from 'node:fs';
import type { Run } from '../steps/archive/archive.js';
import type { ClipRecord, RejectedRecord } from '../steps/archive/record.js';
import { countRejection, forgetRejections } from '../steps/archive/rested.js';
import { Failure } from '../system/errors.js';
import type { Host } from '../plugins/extensions/extensions.js';
import { nameOf } from '../plugins/units/module-name.js';
import { withScratch } from '../system/scratch.js';
import { attempt, type Order } from './attempt.js';
import { choose, shortlistFor } from '../steps/pick/choose.js';

/** Picks and records until a clip passes the check. What was asked for by name gets one try. */
export async function makeClip(order: Order, host: Host): Promise<Run<ClipRecord>> {
  const { config, context } = host;
  const list = await shortlistFor(order, host);
  const asked = order.unit !== undefined || order.module !== undefined;
  const tries = asked ? 1 : Math.min(config.check.tries, list.candidates.length);
  const rejected: RejectedRecord['recipe'][] = [];
  for (;;) {
    const picked = choose(list, order.seed, order.archive, host, rejected);
    const outcome = await withScratch((dir) => attempt(picked, dir, order, host));
    if ('clip' in outcome) {
      if (order.check !== false) forgetRejections(config, outcome.clip.record.recipe);
      return outcome.clip;
    }
    const news = await announce(outcome.rejected, host);
    if (rejected.push(outcome.rejected.record.recipe) >= tries) {
      throw new Failure(
        tries === 1
          ? `${news} If the picture is as it should be, add --no-check.`
          : `All ${tries} modules that were tried were rejected; "dotscr history" lists them. The last: ${news}`,
      );
    }
    context.log.info(`${news} Trying another.`);
  }
}

/** Counts a rejection against its module, tells the notifiers, and returns what it told them. */
async function announce({ id, record, screenshot }: Run<RejectedRecord>, host: Host): Promise<string> {
  const { rest_after, rest_days } = host.config.check;
  const inARow = await countRejection(host.config, record);
  const rests = rest_after > 0 && inARow >= rest_after;
  const news = [
    `${nameOf(record.recipe)} was rejected (${record.reason.code}): ${record.reason.message.replace(/\.$/, '')}.`,
    ...(rests
      ? [`After ${inARow} rejections in a row, random picks leave it out for ${rest_days} days.`]
      : []),
    existsSync(screenshot) ? `See the screenshot ${screenshot} of run ${id}.` : `Its run is ${id}.`,
  ].join(' ');
  await host.notify('rejected', news);
  return news;
}

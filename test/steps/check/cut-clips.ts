import { join } from 'node:path';
import { Archive } from '../../../src/steps/archive/archive.js';
import { cardSandbox } from './cards.js';

export async function clipOf(module, options) {
  const box = await cardSandbox({ Card: module });
  const { record } = await box.makeClip({ unit: 'CARDS', seed: 7, ...options });
  const stored = new Archive(join(box.data, 'archive'), box.app.context).find(record.id);
  return { ...stored, box, cut: record.recipe.cut };
}

/** Stars, and then a picture that stays. */
export const stopsAfter = (seconds) => ({ card: `error black ${seconds + 1}`, normal: { box: true } });

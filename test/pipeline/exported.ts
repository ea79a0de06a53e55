import { join } from 'node:path';
import { expect } from 'vitest';
import { logged, sandbox } from '../support/sandbox.js';
import { addTestCard } from '../support/zips.js';

/** A run of a test card, with its lossless frames in `exact`. `write` replays it into a file. */
export async function runOf(card, seconds) {
  const box = sandbox();
  await addTestCard(box, card);
  const flags = `--unit CARD --seed 1 --no-post --no-check --duration ${seconds} --keep-capture exact.mkv`;
  const { id } = await box.json(['run', ...flags.split(' ')]);
  const write = async (name, ...more) => {
    const result = await box.dotscr(['replay', id, '--out', name, ...more]);
    expect([result.exitCode, logged(result)]).toEqual([0, []]);
    return { file: join(box.home, name), said: result.stdout };
  };
  return { box, id, exact: join(box.home, 'exact.mkv'), write };
}

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addExtension } from '../support/extensions.js';
import { sandbox } from '../support/sandbox.js';
import { decodeFrames, frameAt } from '../support/video.js';
import { runOf } from './exported.js';

test('--width sets the size in each format', async () => {
  const { write } = await runOf('bars', 0.5);
  for (const [name, width, size] of [
    ['a.gif', 321, [321, 241]],
    ['a.webm', 320, [320, 240]],
    ['a.mp4', 321, [320, 240]],
    ['a.png', 1600, [1600, 1200]],
  ]) {
    const { file } = await write(name, '--width', String(width), '--duration', '0.2');
    const [frame, ...rest] = await decodeFrames(file);
    expect([frame.width, frame.height], name).toEqual(size);
    expect(rest.length, name).toBeLessThan(12);
    // The fourth bar is pure green.
    const [red, green, blue] = frame.at(Math.round((width * 3.5) / 8), 20);
    expect(Math.max(red, 255 - green, blue), name).toBeLessThan(4);
  }
});

test.each([
  ['that it keeps meanwhile', ['--unit', 'SSSTARS', '--no-post']],
  ['of a replay, where it might have posted an upcoming clip', []],
])("run --out has the extensions' filters on the frames %s", async (_, flags) => {
  const box = sandbox({ DOTSCR_EXTENSIONS_LOAD: 'mark', DOTSCR_RECORD_DURATION: '0.5' });
  const mark = 'drawbox=x=1200:y=0:w=80:h=80:color=white:t=fill';
  const pick = `bot.on('candidates', (all) => all.filter(({ unit }) => unit === 'SSSTARS'));`;
  addExtension(box, 'mark', `${pick} bot.on('video', ({ filters }) => void filters.push('${mark}'));`);
  await box.json(['run', ...flags, '--out', 'a.png']);
  const { width, at } = await frameAt(join(box.home, 'a.png'));
  expect([width, Math.min(...at(601, 38)) > 250, Math.min(...at(598, 38)) > 250]).toEqual([640, true, false]);
});

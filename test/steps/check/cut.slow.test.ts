import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replay } from '../../../src/pipeline/replay.js';
import { frameTimes, probe } from '../../support/video.js';
import { clipOf, stopsAfter } from './cut-clips.js';

test('a saver that has finished is cut there, and its clip replays', async () => {
  const finished = await clipOf(stopsAfter(17), { duration: 90 });
  const { cut, video, box } = finished;
  expect(cut.to).toBeCloseTo(20.25, 0);
  expect((await probe(video)).seconds).toBeCloseTo(cut.to - cut.from, 2);

  const out = join(box.home, 'again.mp4');
  expect(await replay(finished, { out }, box.app)).toMatchObject({ frames: true, sound: true });
  expect(await frameTimes(out)).toEqual(await frameTimes(video));
});

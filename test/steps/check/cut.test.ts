import { expect, test } from 'vitest';
import { run } from '../../../src/pipeline/run.js';
import { flashesAndBeeps, lastLag } from '../../support/measures.js';
import { recordCard } from '../../support/test-cards.js';
import { countPixels, frameAt, probe } from '../../support/video.js';
import { cardSandbox } from './cards.js';
import { clipOf, stopsAfter } from './cut-clips.js';

const lit = (frame) => countPixels(frame, (...rgb) => Math.max(...rgb) > 60);

/** Its words creep in from the right edge of a black screen. */
const MARQUEE = { card: 'marquee', more: 'dosbox: { start: { delay: 100 } }' };

test('a clip that would open on an empty screen opens on the saver at work, unless it is unchecked', async () => {
  const whole = await clipOf(MARQUEE, { duration: 6, check: false });
  expect([whole.cut, (await probe(whole.video)).seconds]).toEqual([undefined, 6]);
  const { cut, video, poster, record } = await clipOf(MARQUEE, { duration: 6 });
  const [before, after] = [lit(await frameAt(whole.video)), lit(await frameAt(video))];
  expect(after).toBeGreaterThan(3 * before + 100);
  expect(lit(await frameAt(poster))).toBeGreaterThan(after / 2);
  expect((await probe(video)).seconds).toBeCloseTo(6 - cut.from, 2);
  expect(record.digest).toEqual(whole.record.digest);
});

test('a title card is left out', async () => {
  const { cut } = await clipOf('slides 3', { duration: 12 });
  expect(cut).toEqual({ from: expect.closeTo(2, 0), to: 12 });
});

test('a saver that draws on the desktop starts on it', async () => {
  expect(
    (await clipOf({ card: 'marimba', more: 'dosbox: { cycles: 3000 }' }, { duration: 5 })).cut,
  ).toBeUndefined();
});

test('a saver that stops almost at once has hung, unless it is known to stand still', async () => {
  await expect(clipOf(stopsAfter(2), { duration: 80 })).rejects.toThrow('frozen');
  const { cut } = await clipOf({ ...stopsAfter(1), normal: { box: true, still: 35 } }, { duration: 20 });
  expect(cut.to).toBeLessThan(5);
});

test('the sound of a cut clip stays in step, and ends with the picture', async () => {
  const whole = await flashesAndBeeps((await recordCard('sync', { duration: 2.5, sound: true })).video);
  const cut = { from: Math.round(whole.flashes[0] * 60) / 60, to: 2.25 };
  const clip = await recordCard('sync', { duration: 3.5, sound: true, cut: () => cut, keepCapture: true });
  const { video, audio } = await probe(clip.video);
  for (const seconds of [video.duration, audio.duration, (await probe(clip.capture)).seconds])
    expect(Math.abs(seconds - (cut.to - cut.from))).toBeLessThan(1 / 50);
  expect(Math.abs(lastLag(await flashesAndBeeps(clip.video)))).toBeLessThan(1 / 60);
});

test('a clip that is nearly the same as a recent post is not posted', async () => {
  const later =
    'dosbox: { start: { delay: 1000 + 50 * fs.readdirSync(import.meta.dirname + "/../archive").length } }';
  const box = await cardSandbox({ Bars: { card: 'bars', more: later }, Stars: 'stars' });
  box.write('.local/share/dotscr/archive/.keep', '');
  const sent = [];
  const send = async ({ text }) => ({ ref: sent.push(text), url: null });
  box.app.extensions.destinations.push({
    name: 'wall',
    limits: { bytes: 1e9, seconds: 60, text: 500 },
    send,
  });
  const post = (module, seed) => run({ module, seed, duration: 2 }, box.app);

  const { result } = await post('Bars', 1);
  await expect(post('Bars', 2)).rejects.toThrow(`nearly the same as that of run ${result.id}`);
  await post('Bars', 1);
  await post('Stars', 1);
  await post('Stars', 2);
  expect(box.runs().map(({ reason }) => reason?.code)).toEqual([
    undefined,
    'repeat',
    undefined,
    undefined,
    undefined,
  ]);
  expect(sent).toHaveLength(4);
});

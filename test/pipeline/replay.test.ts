import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test } from 'vitest';
import { logged, realPayloads, sandbox } from '../support/sandbox.js';
import { decodeFrames } from '../support/video.js';
import { addPayloads, addTestCard, crlf } from '../support/zips.js';

const SHORT = ['--duration', '0.5', '--no-post', '--no-check'];

/** Moves Node's clock 400 days on. The emulator does not inherit it, but its clock has moved on too. */
const NEXT_YEAR = `const Real = Date, now = () => Real.now() + 400 * 864e5;
  globalThis.Date = class extends Real {
    constructor(...parts) { super(...(parts.length ? parts : [now()])); }
    static now = now;
  };`;

/** Which pixels are lit in each of a clip's first frames. */
async function starsIn({ video }) {
  const frames = await decodeFrames(video, { count: 7 });
  return frames.map(({ rgb }) => {
    const lit = [];
    for (let at = 1; at < rgb.length; at += 3) if (rgb[at] > 40) lit.push(at);
    return lit;
  });
}

describe.each([
  ['the demo', 'MARIMBA', []],
  ['real Windows', 'SCRANTIC', ['--payloads', realPayloads]],
])('on %s', (_, sounding, image) => {
  const onImage = test.skipIf(image.includes(undefined));

  onImage('a replay matches under load, in another time zone and on another day', async () => {
    const box = sandbox();
    const run = await box.json(['run', '--unit', sounding, '--seed', '7', ...SHORT, ...image], { TZ: 'UTC' });
    const later = {
      TZ: 'Pacific/Kiritimati',
      NODE_OPTIONS: `--import ${pathToFileURL(box.write('later.mjs', NEXT_YEAR))}`,
    };
    const replay = box.json(['replay', run.id, ...image], later);
    const load = [1, 2].map(() => execa('sha256sum', ['/dev/zero'], { reject: false, timeout: 2500 }));
    onTestFinished(() => Promise.all(load));
    expect(await replay).toEqual({ id: run.id, match: true, frames: true, sound: true, changedPayloads: [] });
  });

  onImage('another seed gives other motion from the same settings', async () => {
    const box = sandbox();
    const stars = [
      'run',
      '--unit',
      'SSSTARS',
      '--set',
      'Density=50',
      '--set',
      'WarpSpeed=5',
      ...SHORT,
      ...image,
    ];
    const [one, other] = [
      await box.json([...stars, '--seed', '1']),
      await box.json([...stars, '--seed', '2']),
    ];
    // Digests would also differ if the same motion came a frame later.
    const trails = new Set((await starsIn(one)).flat());
    const lit = (await starsIn(other))[3];
    expect(lit.length).toBeGreaterThan(20);
    expect(lit.filter((at) => trails.has(at)).length).toBeLessThan(lit.length / 4);
  });
});

test('a replay names the payload that has changed', async () => {
  const box = sandbox();
  await addTestCard(box, 'stars');
  const { id } = await box.json(['run', '--unit', 'CARD', ...SHORT]);
  await addPayloads(box, { 'CARD.zip': { 'WINDOWS/CARD.SCR': crlf('bars') } });
  const result = await box.dotscr(['replay', id, '--json']);
  expect(result.exitCode).toBe(1);
  expect(JSON.parse(result.stdout)).toMatchObject({
    match: false,
    frames: false,
    changedPayloads: ['CARD.zip'],
  });
  expect(logged(result, 50)).toEqual([expect.stringContaining('Changed since: CARD.zip.')]);
});

import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test } from 'vitest';
import { mastodonStandIn } from '../stand-ins/mastodon.js';
import { postingSandbox } from '../support/archived.js';
import { checkout, logged, realPayloads, sandbox } from '../support/sandbox.js';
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
  const frames = await decodeFrames(video, { count: 5 });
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
    const load = execa('sha256sum', ['/dev/zero'], { reject: false, timeout: 500 });
    onTestFinished(() => load);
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

test('a pruned clip is not posted if recording it again gives other sound', async () => {
  const mastodon = await mastodonStandIn();
  const box = postingSandbox([mastodon]);
  const { id, video } = await box.json(['run', '--unit', 'SSSTARS', ...SHORT]);
  const run = box.archive.find(id);
  run.record.digest.sound = 'f'.repeat(64);
  run.record.posts = [{ destination: 'mastodon', status: 'pending' }];
  await box.archive.save(run);
  rmSync(video);
  expect(logged(await box.dotscr(['post']))).toEqual([expect.stringContaining('gives other sound')]);
  expect(mastodon.posts()).toEqual([]);

  expect(logged(await box.dotscr(['post', id]))).toEqual([`The sound of run ${id} is not what it was.`]);
  expect(mastodon.posts()).toHaveLength(1);
});

describe('a run with a unit, a theme and an extension of the owner', () => {
  const unit = (most) => `import { range, screensaver, setKey } from 'dotscr';
    export default { name: 'OWN', fullname: 'Own', author: 'Me', payload: [], requires: ['WINDOWS/SSSTARS.SCR'],
      settings: [range('Density', 10, ${most})],
      create: ({ values }) => ({ dosbox: { start: 1000 },
        files: screensaver('WINDOWS/SSSTARS.SCR', {
          'WINDOWS/CONTROL.INI': setKey('Screen Saver.Stars', 'Density', values.Density) }) }) };`;

  async function recorded(more = []) {
    const box = sandbox();
    box.write('.local/share/dotscr/units/OWN.js', unit(200));
    box.write('.local/share/dotscr/themes/MINE.BMP', readFileSync(join(checkout, 'themes/cubes.bmp')));
    const settings = ['--set', 'Density=150', '--set', 'Wallpaper=MINE.BMP'];
    const { id } = await box.json([
      'run',
      '--unit',
      'OWN',
      ...settings,
      ...SHORT,
      '--duration',
      '1.2',
      ...more,
    ]);
    return { box, id, dir: join(box.data, 'archive', id) };
  }

  test('replays after all three are gone, and says what made it', async () => {
    const extension = sandbox().write(
      'slow.js',
      `import { setKey } from 'dotscr';
       export default { name: 'slow', setup: (bot) => bot.on('files', (edits) =>
         [...edits, { files: { 'WINDOWS/CONTROL.INI': setKey('Screen Saver.Stars', 'WarpSpeed', 1) } }]) };`,
    );
    const { box, id, dir } = await recorded(['--ext', extension]);
    for (const folder of ['units', 'themes']) rmSync(join(box.data, folder), { recursive: true });
    expect(await box.json(['replay', id])).toMatchObject({ match: true, changedPayloads: [] });
    expect(JSON.parse(readFileSync(join(dir, 'run.json'), 'utf8'))).toMatchObject({
      dotscr: JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8')).version,
      recipe: { engine: { version: expect.any(Number) } },
      digest: { version: 2 },
    });
  });

  test('names damaged edits, and without them replays from the unit even if its range has shrunk', async () => {
    const { box, id, dir } = await recorded();
    writeFileSync(join(dir, 'edits.json.gz'), 'junk');
    expect(logged(await box.dotscr(['replay', id]))).toEqual([
      expect.stringMatching(/edits\.json\.gz.*Delete it/),
    ]);
    rmSync(join(dir, 'edits.json.gz'));
    box.write('.local/share/dotscr/units/OWN.js', unit(20));
    expect(await box.json(['replay', id])).toMatchObject({ match: true });
  });
});

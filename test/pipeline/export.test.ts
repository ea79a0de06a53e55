import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { addExtension } from '../support/extensions.js';
import { logged, sandbox } from '../support/sandbox.js';
import { decodeFrames, frameAt, probe } from '../support/video.js';
import { addTestCard } from '../support/zips.js';

/** A run of a test card, with its lossless frames in `exact`. `write` replays it into a file. */
async function runOf(card, seconds) {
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

const expectSame = (found, wanted) => expect(found.rgb.equals(wanted.rgb)).toBe(true);

test("a GIF has the exact colours, and is no larger than FFmpeg's own", async () => {
  const { box, exact, write } = await runOf('bars', 0.5);
  const { file, said } = await write('a.gif');
  expect(said).toContain('match the archive');
  const [found, wanted] = [await decodeFrames(file), await decodeFrames(exact, { select: 'fps=25' })];
  expect(found).toHaveLength(wanted.length);
  found.forEach((frame, index) => expectSame(frame, wanted[index]));

  const own = join(box.home, 'own.gif');
  await execa('ffmpeg', ['-i', exact, '-lavfi', 'fps=25,split[a][b];[a]palettegen[p];[b][p]paletteuse', own]);
  expect(statSync(file).size).toBeLessThan(1.1 * statSync(own).size);
});

test('an excerpt starts with the picture that is on screen then, and says that it was not compared', async () => {
  const { box, id, exact, write } = await runOf('clock', 2.5);
  const { file, said } = await write('a.png', '--from', '1.6');
  expect(said).toContain('not compared');
  const shown = await frameAt(exact, 1.6);
  expect(shown.rgb.equals((await frameAt(exact, 0)).rgb)).toBe(false);
  expectSame(await frameAt(file), shown);

  const flags = ['--from', '1.6', '--duration', '60', '--keep-capture', 'part.mkv'];
  expect(await box.json(['replay', id, ...flags])).toMatchObject({ match: null, frames: null, sound: null });
  const part = join(box.home, 'part.mkv');
  expect((await probe(part)).seconds).toBeCloseTo(0.9, 1);
  expectSame(await frameAt(part), shown);
  expectSame(await frameAt(part, 0.85), await frameAt(exact, 2.45));

  const late = await box.dotscr(['replay', id, '--from', '2.5', '--out', 'b.png']);
  expect([late.exitCode, logged(late)]).toEqual([2, ['--from is 2.5, but the clip is only 2.5 s long.']]);
});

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

test('an excerpt stops the emulator at its end', async () => {
  const { box, id, write } = await runOf('clock', 0.5);
  const file = join(box.data, 'archive', id, 'run.json');
  const record = JSON.parse(readFileSync(file, 'utf8'));
  // Recording all of this would take far longer than a test may.
  writeFileSync(file, JSON.stringify({ ...record, recipe: { ...record.recipe, duration: 1e6 } }));
  expect((await probe((await write('a.mp4', '--duration', '0.5')).file)).seconds).toBeCloseTo(0.5, 2);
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

test.each([
  [['--from', '1'], 'need --out or --keep-capture'],
  [['--width', '320', '--keep-capture', 'a.mkv'], '--width needs --out'],
  [['--width', '0', '--out', 'a.gif'], 'from 16 to 1600'],
])('replay %j is refused', async (flags, message) => {
  const { exitCode, stderr } = await sandbox().dotscr(['replay', 'last', ...flags]);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
});

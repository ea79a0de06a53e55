import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { logged, sandbox } from '../support/sandbox.js';
import { decodeFrames, frameAt, probe } from '../support/video.js';
import { runOf } from './exported.js';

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
  expectSame((await decodeFrames(file))[0], shown);

  const flags = ['--from', '1.6', '--duration', '60', '--keep-capture', 'part.mkv'];
  expect(await box.json(['replay', id, ...flags])).toMatchObject({ match: null, frames: null, sound: null });
  const part = join(box.home, 'part.mkv');
  expect((await probe(part)).seconds).toBeCloseTo(0.9, 1);
  expectSame((await decodeFrames(part, { count: 1 }))[0], shown);

  const late = await box.dotscr(['replay', id, '--from', '2.5', '--out', 'b.png']);
  expect([late.exitCode, logged(late)]).toEqual([2, ['--from is 2.5, but the clip is only 2.5 s long.']]);

  // The emulator stops at an excerpt's end: recording all of this would take far longer than a test may.
  const stored = join(box.data, 'archive', id, 'run.json');
  const record = JSON.parse(readFileSync(stored, 'utf8'));
  writeFileSync(stored, JSON.stringify({ ...record, recipe: { ...record.recipe, duration: 1e6 } }));
  expect((await probe((await write('a.mp4', '--duration', '0.5')).file)).seconds).toBeCloseTo(0.5, 2);
});

test.each([
  [['--from', '1'], 'need --out or --keep-capture'],
  [['--width', '320', '--keep-capture', 'a.mkv'], '--width needs --out'],
  [['--width', '0', '--out', 'a.gif'], 'from 16 to 1600'],
])('replay %j is refused', async (flags, message) => {
  const { exitCode, stderr } = await sandbox().dotscr(['replay', 'last', ...flags]);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
});

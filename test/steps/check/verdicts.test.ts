import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Check } from '../../../src/steps/check/check.js';
import { capture } from '../../../src/pipeline/capture.js';
import { openPicker } from '../../../src/pipeline/pick.js';
import { stageRun } from '../../../src/pipeline/stage.js';
import { logged, scratch } from '../../support/sandbox.js';
import { countPixels, frameAt } from '../../support/video.js';
import { cardSandbox } from './cards.js';

/** Records a card in the emulator, with no encoder, and returns why it was rejected. */
async function judge(module, duration) {
  const { app } = await cardSandbox({ Card: module });
  const picked = (await openPicker({ unit: 'CARDS', seed: 7 }, null, app)).pick();
  const staged = await stageRun({ picked, dir: scratch(), duration }, app);
  const check = new Check({ ...staged, flashing: 'skip', stopEarly: true });
  await capture({ record: staged, check }, app);
  return check.rejection?.reason ?? null;
}

/** The DOS prompt never idles, so a slow machine saves the host's time. */
const SLOW = 'dosbox: { cycles: 10000 }';
const DAMAGED_INI = "files: { 'WINDOWS/SYSTEM.INI': setKey('boot', 'display.drv', '') }";
const SWITCHING_OFF = `filesCustom: { 'WINDOWS/WIN.COM': (source, path) => {
  fs.renameSync(path, path.replace('WIN.COM', 'DEMO.COM'));
  fs.writeFileSync(path.replace('WIN.COM', 'WIN.BAT'), 'demo\\r\\nexit\\r\\n');
} }`;

// A clip of an hour shows that the check gives up early: the message says when.
test.for([
  ['a damaged SYSTEM.INI', { card: 'stars', more: DAMAGED_INI }, 3600, 'text-mode', /did not start/],
  ['a return to DOS', { card: 'exit 3', more: SLOW }, 3600, 'text-mode', /prompt, after [12]/],
  ['a black screen', 'black', 3600, 'blank', /for 15 s from the start/],
  ['a short black clip', 'black', 1, 'blank', /for 1 s/],
  ['a frozen picture', 'frozen', 3600, 'frozen', /for 65 s from the start/],
  ['a short frozen clip', 'frozen', 3, 'frozen', /for 3 s/],
  [
    'a missing saver',
    { card: 'stars', more: "files: screensaver('GONE.SCR')" },
    3600,
    'no-saver',
    /for 10 s/,
  ],
  ['a box on the desktop', 'error desktop', 3600, 'error-box', /from the start/],
  ['a box after the stars', 'error black 3', 3600, 'error-box', /after 2/],
  ['a fault on black', 'fault black', 1, 'error-box', /from the start/],
  ['a fault just before the end', 'fault desktop 3', 3, 'error-box', /after 2/],
  ['a saver that quits', 'quit 3', 3600, 'quit', /back after 2/],
  [
    'a machine that switches off',
    { card: 'exit 3', more: SWITCHING_OFF },
    10,
    'short',
    /after 2(\.\d)? s of 10 s/,
  ],
  ['a pause past what is declared', { card: 'frozen', normal: { still: 2 } }, 5, 'frozen', /for 5 s/],
])('%s is rejected', async ([, module, seconds, code, message]) => {
  expect(await judge(module, seconds)).toEqual({ code, message: expect.stringMatching(message) });
});

test.for([
  [
    'one star',
    {
      card: 'stars',
      more: "files: screensaver('WINDOWS/CARD0.SCR', { 'WINDOWS/CONTROL.INI': setKey('Screen Saver.Stars', 'Density', 1) })",
    },
    3,
  ],
  ['a small clock', 'clock', 20],
  ['a slide a minute, at full length', 'slides 60', 139],
  ['a saver that draws on the desktop', 'marimba', 2],
  ['a change of video mode', 'mode-change 1', 1.5],
  ['a declared still picture', { card: 'frozen', normal: { still: true } }, 70],
  ['a declared box', { card: 'error black', normal: { box: true }, more: 'normal: { still: 10 }' }, 4],
])('%s passes', async ([, module, seconds]) => {
  expect(await judge(module, seconds)).toBe(null);
});

test('a unit that was asked for fails with the reason and a screenshot, unless --no-check', async () => {
  const box = await cardSandbox({ Card: 'fault black' });
  const args = ['run', '--unit', 'CARDS', '--seed', '7', '--duration', '4'];
  const result = await box.dotscr(args);
  const [run] = box.runs();
  const screenshot = join(run.dir, 'screenshot.png');
  expect(run).toMatchObject({
    kind: 'rejected',
    reason: { code: 'error-box' },
    recipe: { seed: 7 },
    posts: [],
  });
  expect(result).toMatchObject({ exitCode: 1, stdout: '' });
  expect(logged(result)).toEqual([expect.stringContaining(run.reason.message)]);
  expect(logged(result)[0]).toContain(screenshot);
  expect(countPixels(await frameAt(screenshot), (...rgb) => Math.min(...rgb) > 240)).toBeGreaterThan(50_000);

  await box.json([...args, '--no-check']);
  expect(box.runs().map(({ kind }) => kind)).toEqual(['rejected', 'clip']);
});

test('the recipe holds the start that was found, also if no saver starts', async () => {
  const box = await cardSandbox({ Clock: 'clock', None: { card: 'clock', more: 'files: {}' } });
  const { record } = await box.makeClip({ module: 'Clock' });
  // Staging's time-out of 2 s, and a second for the saver to settle.
  expect(record.recipe.start).toBeGreaterThan(2900);
  expect(record.recipe.start).toBeLessThan(4000);

  await expect(box.makeClip({ module: 'None' })).rejects.toThrow('no saver started');
  expect(box.runs()[1].recipe.start).toBe(60_000);
});

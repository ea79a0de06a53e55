import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { suspendedModules } from '../../src/steps/archive/suspended.js';
import { openPicker } from '../../src/pipeline/pick.js';
import { cardSandbox } from '../steps/check/cards.js';

const RUN = ['run', '--duration', '0.5'];
const BAD_FIRST = '[weights]\nCARDS/Bad = 1000\nCARDS/Good = 0.000001\n';
const moduleOf = async ({ app }, seed) => (await openPicker({ seed }, null, app)).pick().module.name;
const story = (box) => box.runs().map(({ recipe, kind }) => `${recipe.module} ${kind}`);

test('a random pick tries another, and in time suspends the module that keeps failing', async () => {
  const box = await cardSandbox({ Bad: 'black', Good: 'clock' }, `${BAD_FIRST}[check]\nrest_after = 2`);
  const quiet = await box.dotscr([...RUN, '--quiet']);
  expect(quiet).toMatchObject({ exitCode: 0, stdout: '', stderr: '' });
  expect(suspendedModules(box.config(), new Date())).toEqual([]);
  await box.makeClip();
  await box.makeClip();
  expect(story(box)).toEqual(['Bad rejected', 'Good clip', 'Bad rejected', 'Good clip', 'Good clip']);

  const [suspended] = suspendedModules(box.config(), new Date());
  expect(suspended).toMatchObject({ unit: 'CARDS', module: 'Bad', rejections: 2, run: box.runs()[2].id });
  expect(suspended.until - Date.parse(box.runs()[2].createdAt)).toBe(30 * 86_400_000);
  expect(suspendedModules(box.config(), suspended.until)).toEqual([]);

  // A seed decides alone, whatever is suspended.
  expect(await moduleOf(box, 1)).toBe('Bad');

  rmSync(join(box.data, 'archive/.index.json'), { force: true });
  expect(suspendedModules(box.config(), new Date())).toEqual([suspended]);
});

test('a module that passes again is suspended no longer, even if nothing else is left', async () => {
  const box = await cardSandbox({ Slides: 'slides 4' }, '[check]\nrest_after = 1');
  await expect(box.makeClip({ duration: 2 })).rejects.toThrow('frozen');
  expect(suspendedModules(box.config(), new Date())).toHaveLength(1);
  await box.makeClip();
  expect(suspendedModules(box.config(), new Date())).toEqual([]);
});

test('the tries are bounded, and a unit that was asked for gets one', async () => {
  const box = await cardSandbox({ A: 'black', B: 'black', C: 'black' }, '[check]\ntries = 2');
  await expect(box.makeClip()).rejects.toThrow(/^All 2 modules .*blank.*screenshot\.png/);
  expect(new Set(story(box)).size).toBe(2);

  await expect(box.makeClip({ unit: 'CARDS' })).rejects.toThrow('--no-check');
  expect(box.runs()).toHaveLength(3);
});

test('after a rejection, the seed that is reported gives the clip by itself', async () => {
  const box = await cardSandbox({ Bad: 'black', Good: 'clock' }, '[weights]\nCARDS/Bad = 200');
  const { seed, module } = (await box.makeClip({ seed: 1 })).record.recipe;
  expect(story(box)).toEqual(['Bad rejected', 'Good clip']);
  expect(await moduleOf(box, seed)).toBe(module);
});

test("an extension's verdict overrides the check's, and notifiers hear of a rejection", async () => {
  const box = await cardSandbox({ Box: 'error black', Good: 'clock' }, '[notify]\nrejected = all');
  const extension = box.write(
    'contrary.js',
    `import { appendFileSync, statSync } from 'node:fs';
     const note = (what) => appendFileSync('notes', JSON.stringify(what) + '\\n');
     export default { name: 'contrary', setup(bot) {
       bot.on('verdict', ({ video, poster, rejection }) => {
         note({ rejection, files: statSync(video).size > 0 && statSync(poster).size > 0 });
         return rejection ? { accept: true } : { accept: false, reason: 'too plain' };
       });
       bot.on('verdict', () => note('asked twice'));
       bot.addNotifier((notice) => notice.kind === 'rejected' && note(notice.message));
     } };`,
  );
  await box.json(['run', '--duration', '5', '--module', 'Box', '--ext', extension]);
  expect((await box.dotscr([...RUN, '--module', 'Good', '--ext', extension])).exitCode).toBe(1);

  expect(story(box)).toEqual(['Box clip', 'Good rejected']);
  expect(box.runs()[1].reason).toEqual({ code: 'extension', message: 'too plain' });
  expect(
    readFileSync(join(box.home, 'notes'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual([
    { rejection: expect.stringContaining('dialog box'), files: true },
    { rejection: null, files: true },
    expect.stringMatching(/^CARDS\/Good was rejected \(extension\): too plain\. .*screenshot\.png/),
  ]);
});

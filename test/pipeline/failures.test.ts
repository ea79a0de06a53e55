import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ensureEmulator } from '../../src/emulator/ensure.js';
import { createApi } from '../../src/plugins/extensions/api.js';
import { suspendedModules } from '../../src/steps/archive/suspended.js';
import { cardSandbox } from '../steps/check/cards.js';
import { postingSandbox, RECIPE } from '../support/archived.js';

const BAD_FIRST = '[weights]\nCARDS/Bad = 1000\nCARDS/Good = 0.000001\n';
const THROWS = { card: 'clock', more: `files: JSON.parse('{')` };
const story = (box) => box.runs().map(({ recipe, reason }) => `${recipe.module} ${reason?.code ?? 'clip'}`);
const suspended = (box) => suspendedModules(box.config(), new Date()).map(({ module }) => module);
const warnings = ({ app }) => app.lines.filter((line) => line.startsWith('warn'));

test('when a unit throws in a random pick, another module is recorded and nothing is held against this one', async () => {
  const box = await cardSandbox({ Bad: THROWS, Good: 'clock' }, BAD_FIRST);
  await box.makeClip();
  expect([story(box), suspended(box)]).toEqual([['Good clip'], []]);
  expect(warnings(box)).toEqual([expect.stringMatching(/CARDS\/Bad failed with seed \d+.*The unit CARDS/)]);
  await expect(box.makeClip({ module: 'Bad' })).rejects.toThrow('The unit CARDS failed');
});

test('so it is when DOSBox hangs', async () => {
  const hangs = { card: 'clock', more: `files: { 'HANG.TXT': () => 'yes' }` };
  const box = await cardSandbox({ Bad: hangs, Good: 'clock' }, BAD_FIRST);
  const { config, context } = box.app;
  const real = await ensureEmulator(config.paths, context);
  config.paths.dosbox = box.write(
    'dosbox',
    `#!/bin/sh\n[ -e c/HANG.TXT ] && exec sleep 600\nexec '${real}' "$@"\n`,
  );
  chmodSync(config.paths.dosbox, 0o755);
  // The watchdog is quick only for the try that hangs, since a loaded machine must not look like a hang.
  createApi('timing', {}, box.app.extensions).api.on('video', (_, { recipe }) => {
    config.record.watchdog = recipe.module === 'Bad' ? 1 : 60;
  });
  await box.makeClip();
  expect([story(box), suspended(box)]).toEqual([['Good clip'], []]);
  expect(warnings(box)).toEqual([expect.stringContaining('DOSBox hung')]);
});

test.each([
  ['ffmpeg', 'exit 1', 'FFmpeg failed'],
  ['ffmpeg', 'kill -KILL $$', 'Memory may have run out'],
  ['dosbox', 'kill -KILL $$', 'Memory may have run out'],
])('when %s ends by "%s", the run ends and no module is blamed', async (program, ending, words) => {
  const box = await cardSandbox({ Bad: 'clock', Good: 'clock' }, BAD_FIRST);
  const { config, context, extensions } = box.app;
  const real = program === 'dosbox' ? await ensureEmulator(config.paths, context) : 'ffmpeg';
  const script = `#!/bin/sh\n[ "$1" = -version ] && exec '${real}' "$@"\n${ending}\n`;
  config.paths[program] = box.write(program, script);
  chmodSync(config.paths[program], 0o755);
  const { api } = createApi('counter', {}, extensions);
  let recordings = 0;
  api.on('emulatorStart', () => void (recordings += 1));
  await expect(box.makeClip()).rejects.toThrow(words);
  expect([recordings, story(box), suspended(box)]).toEqual([1, [], []]);
});

test('when every try fails, no module is blamed', async () => {
  const box = await cardSandbox({ A: 'clock', B: 'clock' }, '[paths]\nffmpeg = /no/such/ffmpeg');
  await expect(box.makeClip()).rejects.toThrow(/ffmpeg/i);
  expect([story(box), suspended(box)]).toEqual([[], []]);
});

test('an error that an earlier release stored neither suspends its module nor adds to its rejections', async () => {
  const box = postingSandbox([]);
  const store = (code) => box.archive.storeRejection({ recipe: RECIPE, reason: { code, message: '' } });
  for (const code of ['blank', 'failed', 'blank', 'failed']) await store(code);
  expect(suspended(box)).toEqual([]);
  await store('blank');
  expect(suspended(box)).toEqual(['Marquee']);
});

test('a first post passes over what is sensitive or flashes, and holds neither against it', async () => {
  const box = await cardSandbox(
    { Rude: { card: 'clock', more: 'sensitive: true' }, Strobe: 'strobe 10 white', Good: 'clock' },
    '[weights]\nCARDS/Rude = 1000000\nCARDS/Strobe = 1\nCARDS/Good = 0.000001\n' +
      '[check]\ntries = 2\nsuspend_after = 1\nflashing = ignore',
  );
  await box.makeClip({ avoidWarnings: true, duration: 2 });
  expect([story(box), suspended(box)]).toEqual([['Strobe flashing', 'Good clip'], []]);
  box.app.config.pick.exclude = ['CARDS/Strobe', 'CARDS/Good'];
  await expect(box.makeClip({ avoidWarnings: true })).rejects.toThrow('all marked as sensitive');
});

test("only the bot's own picks suspend a module, and no stranger's request ends a suspension", async () => {
  const box = await cardSandbox({ Slides: 'slides 4' }, '[check]\nrest_after = 1');
  const request = {
    module: 'Slides',
    replyTo: { destination: 'x', message: '1', author: 'ann', visibility: 'public' },
  };
  await expect(box.makeClip({ ...request, duration: 2 })).rejects.toThrow('frozen');
  expect(suspended(box)).toEqual([]);
  await expect(box.makeClip({ duration: 2 })).rejects.toThrow('frozen');
  await box.makeClip(request);
  expect(suspended(box)).toEqual(['Slides']);
});

test.each([
  ['candidates', () => Promise.reject(new Error('oops')), '"broken" failed in its "candidates" hook'],
  ['files', () => Promise.reject(new Error('oops')), '"broken" failed in its "files" hook'],
  ['video', () => ({ overlays: [], filters: ['nosuchfilter'] }), 'without the extensions'],
])(
  'a broken "%s" hook is reported, and does not cost a random pick its clip',
  async (hook, handler, words) => {
    const box = await cardSandbox({ Good: 'clock' });
    createApi('broken', {}, box.app.extensions).api.on(hook, handler);
    await box.makeClip();
    expect([story(box), warnings(box)]).toEqual([['Good clip'], [expect.stringContaining(words)]]);
    expect(box.app.extensions.hooks.has(hook)).toBe(true);
  },
);

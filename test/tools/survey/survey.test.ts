import { chmodSync, cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findEmulator } from '../../../src/emulator/ensure.js';
import { cardSandbox } from '../../steps/check/cards.js';
import { logged, sandbox } from '../../support/sandbox.js';
import { countPixels, frameAt } from '../../support/video.js';

const SURVEY = ['survey', '--duration', '1', '--jobs', '2'];
const recorded = (result) =>
  logged(result, 30).flatMap((line) => /^\d+\/\d+ CARDS\/(.*?):/.exec(line)?.[1] ?? []);

test('each module gets a verdict and a picture, with no encoder and no archive', async () => {
  const box = await cardSandbox(
    {
      '<b>Stars</b>': 'stars',
      Black: { card: 'black', normal: { blank: 40 } },
      Slides: 'slides 9',
      Poster: { card: 'frozen', normal: { still: true } },
      Broken: { card: 'stars', more: 'sound: nonsense' },
    },
    '[paths]\nffmpeg = /nowhere\n[pick]\nexclude = CARDS/Black',
  );
  const result = await box.dotscr([...SURVEY, '--out', 'out', '--json']);
  expect(result.exitCode).toBe(1);
  const report = JSON.parse(readFileSync(join(box.home, 'out/report.json'), 'utf8'));
  expect(JSON.parse(result.stdout)).toEqual(report);
  expect(report.totals).toEqual({ modules: 5, passed: 3, rejected: 1, error: 1, flashing: 0 });
  expect(
    report.modules.map(({ verdict, reason, seconds }) => [verdict, reason?.code, Math.floor(seconds)]),
  ).toEqual([
    ['passed', undefined, 1],
    ['rejected', 'blank', 41],
    ['passed', undefined, 8],
    ['passed', undefined, 1],
    ['error', 'error', 0],
  ]);
  const lit = async ({ picture }) =>
    countPixels(await frameAt(join(box.home, 'out', picture)), (r, g, b) => r + g + b > 0);
  expect(await lit(report.modules[1])).toBe(0);
  expect(await lit(report.modules[3])).toBeGreaterThan(300_000);

  const sheet = readFileSync(join(box.home, 'out/sheet.html'), 'utf8');
  for (const { picture } of report.modules.slice(0, 4)) expect(sheet).toContain(`src="${picture}"`);
  expect(sheet).toContain('blank: the screen was blank');
  expect(sheet).toContain('CARDS/&#60;b&#62;Stars');
  expect(box.runs()).toEqual([]);
  expect(readdirSync(box.tmp).filter((name) => name.startsWith('dotscr-'))).toEqual([]);
});

test('shards cover the catalogue once and merge, and a survey resumes', async () => {
  const box = await cardSandbox({ A: 'clock', B: 'clock', C: 'clock' });
  const survey = async (...flags) => recorded(await box.dotscr([...SURVEY, ...flags])).sort();
  expect(await survey('--shard', '1/2', '--out', 'one')).toEqual(['A', 'C']);
  expect(await survey('--shard', '2/2', '--out', 'two')).toEqual(['B']);
  cpSync(join(box.home, 'two'), join(box.home, 'one'), { recursive: true });
  expect(await survey('--out', 'one')).toEqual([]);
  expect(JSON.parse(readFileSync(join(box.home, 'one/report.json'), 'utf8')).totals.passed).toBe(3);
  expect(await survey('--out', 'one', '--module', 'a', '--fresh')).toEqual(['A']);
  expect(await survey('--out', 'one', '--module', 'a', '--seed', '2')).toEqual(['A']);

  const wrong = await box.dotscr(['survey', '--shard', '3/2']);
  expect(wrong).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('I from 1 to N') });
});

test('an interrupted survey keeps what it has', async () => {
  const box = await cardSandbox({ A: 'clock', B: 'clock', C: 'clock' });
  const first = box.spawn(['survey', '--duration', '1', '--jobs', '1']);
  first.stderr.once('data', () => first.kill('SIGINT'));
  const before = recorded(await first);
  expect(before).toContain('A');
  expect([...before, ...recorded(await box.dotscr(SURVEY))].sort()).toEqual(['A', 'B', 'C']);
});

test('--settings reports the settings that change nothing', async () => {
  const box = sandbox();
  box.write(
    '.local/share/dotscr/units/TYPO.js',
    `import { range, screensaver, setKeys, toggle } from 'dotscr';
     export default { name: 'TYPO', fullname: 'Typo', author: 'dotscr', payload: [],
       settings: [toggle('Fast', { random: ['Off'] }), range('WarpSpeed', 0, 10, { when: { Fast: 'On' } }), range('Densty', 10, 200)],
       create: ({ values: { Fast, WarpSpeed, Densty } }) => ({ files: screensaver('WINDOWS/SSSTARS.SCR',
         { 'WINDOWS/CONTROL.INI': setKeys('Screen Saver.Stars', { Densty, WarpSpeed: Fast ? WarpSpeed + 1 : 0 }) }) }) };`,
  );
  const { inert, modules } = await box.json([...SURVEY, '--unit', 'TYPO', '--settings'], {
    DOTSCR_RECORD_DURATION: '3',
  });
  expect(modules[0].settings.map(({ changes }) => changes)).toEqual([true, true, false]);
  expect(modules[0].settings[0].difference.in).toBe('picture');
  expect(inert).toEqual([{ unit: 'TYPO', module: 'Typo', key: 'Densty', values: [10, 200] }]);
});

test('a failure of the host ends a survey, and leaves no result', async () => {
  const box = sandbox();
  const real = await findEmulator(box.config().paths);
  const dosbox = box.write(
    'dosbox',
    `#!/bin/sh\n[ "$1" = -version ] && exec '${real}' "$@"\nkill -KILL $$\n`,
  );
  chmodSync(dosbox, 0o755);
  const result = await box.dotscr(['survey', '--out', 'out', '--jobs', '1'], { DOTSCR_PATHS_DOSBOX: dosbox });
  expect([result.exitCode, logged(result)]).toEqual([1, [expect.stringContaining('SIGKILL')]]);
  expect(readdirSync(join(box.home, 'out'), { recursive: true })).toEqual(['modules']);
});

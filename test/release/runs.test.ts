import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { logged } from '../support/sandbox.js';
import { keptJson, keptSandbox, readJson } from './support/kept.js';

const historyOf = (folder) => keptJson(folder, 'about.json').history;

test.each(['demo', 'imported', 'mentions'])('the archive in %s opens whole', async (folder) => {
  const box = keptSandbox(folder);
  const result = await box.dotscr(['history', '--json']);
  expect(logged(result)).toEqual([]);
  expect(JSON.parse(result.stdout.replaceAll(box.home, '~'))).toMatchObject(historyOf(folder));
});

describe.each(['demo', 'imported'])('in %s', (folder) => {
  test.each(historyOf(folder).filter(({ kind }) => kind !== 'text'))(
    'the $kind run of $unit replays',
    async ({ id, kind }) => {
      const same = kind === 'clip' ? true : null;
      const replayed = await keptSandbox(folder).json(['replay', id]);
      expect(replayed).toMatchObject({ id, match: same, frames: same, sound: same, changedPayloads: [] });
    },
  );
});

test.each(['frames', 'sound'])('a replay fails if the digest of the %s is altered', async (part) => {
  const box = keptSandbox('demo');
  const { id } = historyOf('demo').find(({ unit }) => unit === 'MARIMBA');
  const file = join(box.data, 'archive', id, 'run.json');
  const digest = readJson(file).digest[part];
  const altered = digest.slice(0, -1) + (digest.endsWith('0') ? '1' : '0');
  writeFileSync(file, readFileSync(file, 'utf8').replace(digest, altered));
  const { exitCode, stdout } = await box.dotscr(['replay', id, '--json']);
  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ match: false, frames: true, sound: true, [part]: false });
});

test('a rested module goes on resting', async () => {
  const box = keptSandbox('demo', { env: { DOTSCR_CHECK_REST_AFTER: '1' } });
  box.configure(
    '[pick]\nexclude = MARIMBA, SSMARQUE, SSMYST\navoid_recent = 0\n[weights]\nSSFLYWIN = 1000000\nSSSTARS = 0.001',
  );
  const pick = async (env) => (await box.json(['stage'], env)).unit;
  expect([await pick(), await pick({ DOTSCR_CHECK_REST_DAYS: '0' })]).toEqual(['SSSTARS', 'SSFLYWIN']);
});

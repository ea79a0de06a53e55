import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { logged } from '../support/sandbox.js';
import { probe } from '../support/video.js';
import { readJson, RELEASES, releasesWith, replaysHere, startNetworks } from './support/kept.js';

describe.each(RELEASES)('$version', (kept) => {
  const historyOf = (folder) => kept.json(folder, 'about.json').history;

  const those = (...folders) => folders.filter((folder) => kept.has(folder));

  test.each(those('demo', 'imported', 'mentions', 'own', 'stuck', 'trials', 'clock'))(
    'the archive in %s opens whole, with a current index and with a stale one',
    async (folder) => {
      const box = kept.sandbox(folder);
      async function expectWhole() {
        const result = await box.dotscr(['history', '--json']);
        expect(logged(result)).toEqual([]);
        expect(JSON.parse(result.stdout.replaceAll(box.home, '~'))).toMatchObject(historyOf(folder));
      }
      await expectWhole();
      // As after restoring a backup, no entry of the index is then current.
      cpSync(kept.path(folder, 'data'), box.data, { recursive: true });
      await expectWhole();
    },
  );

  describe.each(those('demo', 'imported', 'own'))('in %s', (folder) => {
    // A text has no recipe, and a try that failed has no whole one.
    const recorded = historyOf(folder).filter(
      ({ kind, rejected }) => kind !== 'text' && rejected?.code !== 'failed',
    );

    test.for(recorded)('the $kind run of $unit replays', async ({ id, kind }, { skip }) => {
      skip(!replaysHere(kept.record(folder, id)));
      const box = kept.sandbox(folder);
      // Stored edits stand in for the unit.
      if (kept.has(folder, 'data/archive', id, 'edits.json.gz'))
        rmSync(join(box.data, 'units'), { recursive: true, force: true });
      const same = kind === 'clip' ? true : null;
      const replayed = await box.json(['replay', id]);
      expect(replayed).toMatchObject({ id, match: same, frames: same, sound: same, changedPayloads: [] });
    });
  });

  test.for(['frames', 'sound'])(
    'a replay fails if the digest of the %s is altered',
    async (part, { skip }) => {
      const box = kept.sandbox('demo');
      const { id } = historyOf('demo').find(({ unit }) => unit === 'MARIMBA');
      skip(!replaysHere(kept.record('demo', id)));
      const file = join(box.data, 'archive', id, 'run.json');
      const digest = readJson(file).digest[part];
      const altered = digest.slice(0, -1) + (digest.endsWith('0') ? '1' : '0');
      writeFileSync(file, readFileSync(file, 'utf8').replace(digest, altered));
      const { exitCode, stdout } = await box.dotscr(['replay', id, '--json']);
      expect(exitCode).toBe(1);
      expect(JSON.parse(stdout)).toMatchObject({ match: false, frames: true, sound: true, [part]: false });
    },
  );

  test('a suspended module stays suspended', async () => {
    const box = kept.sandbox('demo', { env: { DOTSCR_CHECK_REST_AFTER: '1' } });
    box.configure(
      '[pick]\nexclude = MARIMBA, SSMARQUE, SSMYST\navoid_recent = 0\n[weights]\nSSFLYWIN = 1000000\nSSSTARS = 0.001',
    );
    const pick = async (env) => (await box.json(['stage'], env)).unit;
    expect([await pick(), await pick({ DOTSCR_CHECK_REST_DAYS: '0' })]).toEqual(['SSSTARS', 'SSFLYWIN']);
  });
});

describe.each(releasesWith('own'))('$version', (kept) => {
  const { id } = kept.json('own/about.json').history.find(({ kind }) => kind === 'clip');
  const record = kept.record('own', id);

  test.runIf(replaysHere(record))('a clip that was cut is cut again', async () => {
    const box = kept.sandbox('own');
    await box.json(['replay', id, '--out', 'again.mp4']);
    const { from, to } = record.recipe.cut;
    expect((await probe(join(box.home, 'again.mp4'))).seconds).toBeCloseTo(to - from, 1);
  });

  test.runIf(replaysHere(record))(
    'a clip that repeats a posted one is known by its fingerprint',
    async () => {
      const box = kept.sandbox('own', { env: (await startNetworks()).env });
      // A run with the same seed is no repeat, so the copy claims another.
      const { seed, duration } = record.recipe;
      const file = join(box.data, 'archive', id, 'run.json');
      writeFileSync(file, readFileSync(file, 'utf8').replace(`"seed": ${seed}`, '"seed": 1'));
      await box.dotscr([
        'run',
        '--unit=SLIDES',
        '--module=Slides',
        `--seed=${seed}`,
        `--duration=${duration}`,
      ]);
      const [{ rejected }] = await box.json(['history']);
      expect(rejected).toEqual({ code: 'repeat', message: expect.stringContaining(id) });
    },
  );
});

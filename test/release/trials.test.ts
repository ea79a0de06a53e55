import { readFileSync, renameSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { logged } from '../support/sandbox.js';
import { releasesWith, replaysHere } from './support/kept.js';

describe.each(releasesWith('trials'))('$version', (kept) => {
  const { id, units, backups } = kept.json('trials/about.json');
  const inHome = (box, path) => path.replace('~', box.home);

  /** A backup of a unit's file must not be listed as a unit, nor warned of. */
  async function listed(box) {
    const result = await box.dotscr(['list-units', '--json']);
    expect(logged(result)).toEqual([]);
    return JSON.parse(result.stdout).filter(({ name }) => /^(OWL|FISH)/.test(name));
  }

  test('units that passed their trial are ready, and one that failed says why', async () => {
    expect(await listed(kept.sandbox('trials'))).toMatchObject(units);
  });

  test('a unit that failed its trial is not picked', async () => {
    const box = kept.sandbox('trials');
    box.configure('[weights]\nFISH = 1000000\nOWL = 0.001\nOWL-2 = 0');
    expect((await box.json(['stage'], { DOTSCR_PICK_AVOID_RECENT: '0' })).unit).toBe('OWL');
  });

  test('an import of the file that its trial missed makes it ready, and leaves the backups', async () => {
    const box = kept.sandbox('trials');
    const contents = () => backups.map(({ copy }) => readFileSync(inHome(box, copy)));
    const before = contents();
    expect(await box.json(['import', box.write('fish.dat', 'bars')])).toMatchObject({ ready: ['FISH'] });
    expect((await listed(box)).map(({ status }) => status)).toEqual(['ready', 'ready', 'ready']);
    expect(contents()).toEqual(before);
  });

  test.runIf(replaysHere(kept.record('trials', id)))(
    'backups that are put back give the old unit and its run',
    async () => {
      const box = kept.sandbox('trials');
      for (const { path, copy } of backups) renameSync(inHome(box, copy), inHome(box, path));
      expect(await listed(box)).toContainEqual(
        expect.objectContaining({ name: 'OWL', fullname: 'Owl', status: 'ready' }),
      );
      expect(await box.json(['replay', id])).toMatchObject({ match: true, changedPayloads: [] });
    },
  );
});

import { describe, expect, it } from 'vitest';
import { presentModules } from '../../../src/steps/pick/availability.js';
import { sandbox } from '../../support/sandbox.js';
import { zipOf } from '../../support/zips.js';

const namesOf = async (...args) => (await presentModules(...args)).map(({ name }) => name);

describe('presentModules', () => {
  it('finds a bare name where Windows looks for it, and a path only where it says', async () => {
    const modules = ['ctl3d.dll', 'OTHER.DLL', 'SYSTEM/CTL3D.DLL'].map((name) => ({
      name,
      requires: [name],
    }));
    const files = new Set(['WINDOWS/SYSTEM/CTL3D.DLL', 'AFTERDRK/OTHER.DLL']);
    expect(await namesOf(modules, files, [])).toEqual(['ctl3d.dll']);
  });

  it("goes by the engine's list in the last zip that has one", async () => {
    const box = sandbox();
    const zips = [
      box.write('a.zip', await zipOf({ 'WINDOWS/LIST.INI': '~Old~' })),
      box.write('b.zip', await zipOf({ 'windows/List.ini': '~New~', 'WINDOWS/WIN.COM': '' })),
      box.write('c.zip', await zipOf({ 'WINDOWS/OTHER.INI': '~Old~' })),
    ];
    const listed = (name, file = 'WINDOWS/LIST.INI') => ({
      name,
      requires: [],
      listed: { file, as: `~${name}~` },
    });
    expect(
      await namesOf([listed('Old'), listed('New'), listed('Lost', 'NONE.INI')], new Set(), zips),
    ).toEqual(['New']);
  });
});

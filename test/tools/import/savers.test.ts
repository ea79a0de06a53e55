import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { claimDosName, plainName, unitFile } from '../../../src/tools/import/packages/unit.js';
import { isDosName } from '../../../src/system/containers/paths.js';
import { Drive } from '../../../src/windows/drive.js';
import { lzhOf, szddOf } from '../../support/archives.js';
import { logged, realPayloads, sandbox } from '../../support/sandbox.js';
import { countPixels, frameAt } from '../../support/video.js';
import { addPayloads, PAPER_SAVERS, PAPER_WINDOWS, zipOf } from '../../support/zips.js';
import { filesIn, IMPLODE, importInto, neProgram, peProgram, rawZip, SHRINK } from './fixtures.js';

const RUNS = { seed: 31, numRuns: 300 };
const stored = async (box, zip) => Object.keys(await filesIn(join(box.data, 'payloads', zip)));

describe('a 16-bit screensaver', () => {
  it('becomes a unit that stages, with its title as text', async () => {
    const box = sandbox();
    await addPayloads(box, { '__main__.zip': PAPER_WINDOWS });
    const title = 'Café "${process.exit(9)}" `\\ */';
    box.write('Café Night.scr', neProgram({ description: `SCRNSAVE :${title}\r\n\x1b`, company: 'Acme' }));
    const { stdout } = await box.dotscr(['import', 'Café Night.scr', '--no-boot']);
    expect(stdout).toMatch(/created .*CAFE-NIGHT.zip\ncreated .*CAFE-NIGHT.js\n\nNot tried: CAFE-NIGHT$/);

    const staged = await box.json(['stage', '--unit', 'cafe-night']);
    expect(staged.caption).toBe(`${title}\nBy Acme`);
    const drive = new Drive(join(staged.dir, 'c'));
    expect(drive.ini('WINDOWS/SYSTEM.INI').get('boot', 'SCRNSAVE.EXE')).toBe('C:\\WINDOWS\\CAFENIGH.SCR');
    expect(drive.read('WINDOWS/CAFENIGH.SCR')).toEqual(readFileSync(join(box.home, 'Café Night.scr')));
    expect(readFileSync(join(staged.dir, 'dosbox.conf'), 'utf8')).toContain('demostart=auto');
  });

  it('comes out of a zip of its era, with its data files and without its WIN.INI', async () => {
    const box = sandbox();
    const entries = [
      {
        name: 'FISH10\\FISH.SCR',
        method: IMPLODE,
        content: neProgram({ imports: ['USER', 'VBRUN300', 'FINS'] }),
      },
      { name: 'FISH10\\FINS.DLL', method: SHRINK, content: neProgram({ imports: ['MMSYSTEM'] }) },
      { name: 'FISH10\\ART\\\x8eAL.BMP', method: SHRINK, content: 'picture' },
      { name: 'FISH10\\WIN.INI', content: '[fish]' },
      { name: 'FILE_ID.DIZ', content: 'Fish!' },
    ];
    box.write('FISH10.ZIP', rawZip(entries));
    const { warnings } = await importInto(box, 'FISH10.ZIP');
    const names = ['ART/ÄAL.BMP', 'FILE_ID.DIZ', 'FINS.DLL', 'FISH.SCR'];
    expect(await stored(box, 'FISH.zip')).toEqual(names.map((name) => `WINDOWS/${name}`));
    expect(readFileSync(join(box.data, 'units/FISH.js'), 'utf8')).toContain('sound: true');
    expect(warnings).toEqual([expect.stringMatching(/no __main__.zip/)]);
  });

  it('keeps the layout of a piece of drive C:, and reads names in code page 437 from a folder', async () => {
    const box = sandbox();
    box.write('in/island/data.001', 'data');
    mkdirSync(join(box.home, 'in/windows'));
    writeFileSync(Buffer.from(`${box.home}/in/windows/\x90T\x90.SCR`, 'latin1'), neProgram());
    await importInto(box, 'in');
    expect(await stored(box, 'ETE.zip')).toEqual(['ISLAND/DATA.001', 'WINDOWS/ETE.SCR']);
  });

  it('gets a payload of its own, and displaces no other unit', async () => {
    const box = sandbox();
    const unit = { name: 'MINE', fullname: 'Mine', author: 'Me', payload: [] };
    box.write(
      '.local/share/dotscr/units/other.js',
      `export default { ...${JSON.stringify(unit)}, create() {} };`,
    );
    for (const path of ['pack/ssstars.scr', 'pack/mine.scr', 'solo/a.scr'])
      box.write(`in/${path}`, neProgram());
    box.write('in/pack/new.scr', peProgram());
    const { units, warnings } = await importInto(box, 'in');
    expect(units.map(({ name }) => name)).toEqual(['MINE-2', 'SSSTARS-2', 'A']);
    expect(readdirSync(join(box.data, 'payloads'))).toEqual(['A.zip', 'MINE-2.zip', 'SSSTARS-2.zip']);
    expect(warnings[0]).toMatch(/new.scr" is a 32-bit/);
  });

  it('takes a name, an author and --still, and does not overwrite a unit that was edited', async () => {
    const box = sandbox();
    box.write('a.scr', neProgram({ description: 'A.EXE' }));
    const options = { name: 'dim', author: 'A.\nN. Other', still: true };
    expect((await importInto(box, 'a.scr', options)).units).toEqual([
      { name: 'DIM', fullname: 'DIM', author: 'A. N. Other' },
    ]);
    expect(readFileSync(join(box.data, 'units/DIM.js'), 'utf8')).toContain(
      'normal: { still: true, blank: true }',
    );

    const edited = box.write('.local/share/dotscr/units/DIM.js', '// mine');
    expect((await importInto(box, 'a.scr', options)).warnings[0]).toMatch(/DIM.js exists already/);
    expect(readFileSync(edited, 'utf8')).toBe('// mine');
    const { backups } = await importInto(box, 'a.scr', { ...options, force: true });
    expect(readFileSync(backups[0].copy, 'utf8')).toBe('// mine');
    await expect(importInto(box, 'a.scr', { name: '../x' })).rejects.toThrow(/--name: expected/);
    await expect(importInto(box, 'a.scr', { name: 'ssmyst' })).rejects.toThrow(/a unit ssmyst already/);
  });

  it('leaves no payload behind if its unit cannot be written', async () => {
    const box = sandbox({ DOTSCR_PATHS_UNITS: '~/units' });
    box.write('units/A.js/in-the-way', '');
    box.write('a.scr', neProgram());
    await expect(importInto(box, 'a.scr', { force: true })).rejects.toThrow(
      /Cannot write .*A.js.*Nothing was imported/,
    );
    expect(existsSync(box.data)).toBe(false);
  });

  it.skipIf(!realPayloads)('records on real Windows', async () => {
    const box = sandbox();
    await addPayloads(box, { '__main__.zip': readFileSync(join(realPayloads, '__main__.zip')) });
    const saver = (await filesIn(join(realPayloads, 'MICROSOFT.zip')))['WINDOWS/SSFLYWIN.SCR'];
    box.write('flags.scr', Buffer.from(saver, 'latin1'));
    expect((await importInto(box, 'flags.scr', { boot: true })).ready).toEqual(['FLAGS']);
    const run = await box.json(['run', '--unit=FLAGS', '--seed=1', '--duration=1']);
    const lit = countPixels(await frameAt(run.video, 0.8), (...rgb) => Math.max(...rgb) > 80);
    expect([run.caption.split('\n')[0], lit > 50, lit < 100_000]).toEqual(['Flying Windows', true, true]);
  });
});

it("copies a shipped unit's payload as it is", async () => {
  const box = sandbox();
  const zip = await zipOf(PAPER_SAVERS);
  box.write('microsoft.ZIP', zip);
  const { kind, files } = await importInto(box, 'microsoft.ZIP');
  expect([kind, readFileSync(files[0].path)]).toEqual(['payloads', zip]);
});

it.each([
  ['new.scr', peProgram(), 1, /"new.scr" is a 32-bit screensaver/],
  ['cut.zip', rawZip([{ name: 'A.SCR' }]).subarray(0, 40), 1, /cut.zip: it is truncated/],
  ['absent', null, 2, /absent: there is no such file or folder/],
])('dotscr import %s gets one message, and writes nothing', async (name, content, exitCode, message) => {
  const box = sandbox();
  if (content) box.write(name, content);
  const result = await box.dotscr(['import', name]);
  expect([result.exitCode, ...logged(result)]).toEqual([exitCode, expect.stringMatching(message)]);
  expect([existsSync(box.data), readdirSync(box.tmp)]).toEqual([false, []]);
});

it.each([
  ['a.scr', neProgram({ flags: 0x8301 }), /is a library/],
  ['a.scr', neProgram().subarray(0, 1500), /is truncated/],
  ['a.zip', rawZip([{ name: 'FISH.SC_' }]), /"FISH.SC_" is packed.*dotscr install/],
  ['a.zip', rawZip([{ name: 'DISK1.ZIP' }]), /DISK1.ZIP: it is damaged/],
  ['SCRNSAVE.SCR', neProgram({ description: 'SCRNSAVE : Schwarz' }), /only blanks the screen/],
  ['BLACK16.SCR', neProgram({ description: 'SCRNSAVE : Blank Screen' }), /only blanks the screen/],
  ['FISH.EXE', peProgram(), /"FISH.EXE" is a program for Windows 95 or later, which is not supported\.$/],
  ['SETUP.EXE', peProgram(), /installer for Windows 95 or later, which is not supported\.$/],
  [
    'win1.zip',
    rawZip([{ name: 'SETUP.EXE' }, { name: 'WIN100.BIN' }]),
    /3.0 or older, which is not supported/,
  ],
  [
    'a.lzh',
    lzhOf({ 'A.SCR': neProgram() }, { method: '-lh1-' }),
    /"A.SCR" in it .* not supported; .*"lhasa x"/,
  ],
  ['UNINSTAL.EXE', neProgram(), /is a program for Windows 3.1.*--program "UNINSTAL.EXE"\.$/],
  ['disk.img', 'x', /disk.img: it is a damaged or copy-protected disk/],
])('says what to do with %s (%#)', async (name, content, message) => {
  const box = sandbox();
  box.write(name, content);
  await expect(importInto(box, name)).rejects.toThrow(message);
});

it('names a packed file whose ending it cannot tell, and takes it once it is renamed', async () => {
  const box = sandbox();
  box.write('in/FISH.SCR', neProgram());
  for (const name of ['REEF.QR_', 'BLUB.WA_', 'MAIN.C_']) box.write(`in/${name}`, szddOf('data'));
  box.write('in/SETUP.LS_', szddOf('', 'T'));
  const unpacked = async () =>
    (await importInto(box, 'in')).warnings.filter((line) => /^Unpacked/.test(line));
  expect(await unpacked()).toEqual([expect.stringMatching(/^Unpacked "REEF.QR" without the last letter/)]);
  renameSync(join(box.home, 'in/REEF.QR_'), join(box.home, 'in/REEF.QRS'));
  expect(await unpacked()).toEqual([]);
  expect(await filesIn(join(box.data, 'payloads/FISH.zip'))).toHaveProperty(['WINDOWS/REEF.QRS'], 'data');
});

it('writes a unit that gives back any title and author unchanged', () => {
  const anything = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string({ unit: fc.constantFrom(...'"\'`${}\\\n/*') }),
  );
  const holds = (fullname, author) => {
    const source = unitFile({ name: 'A', fullname, author, zip: 'A.zip', file: 'A.SCR', sound: false });
    const body = source.replace(/^import .*/m, '').replace('export default', 'return');
    expect(new Function('defineUnit', body)((unit) => unit)).toMatchObject({ fullname, author });
  };
  fc.assert(fc.property(anything, anything, holds), RUNS);
});

it('gives any files names that units, hosts and DOS accept, and no name twice', () => {
  const holds = (stems) => {
    const paths = stems.map((stem) => `LONG NAME${stem}.SCR`);
    const taken = new Set();
    const names = paths.map((path) => claimDosName(path.replaceAll('/', ''), taken));
    expect([names.every(isDosName), new Set(names).size]).toEqual([true, paths.length]);
    for (const stem of stems) expect(plainName(stem)).toMatch(/^[A-Z0-9][A-Z0-9_-]{0,31}$/);
  };
  fc.assert(
    fc.property(fc.array(fc.string({ unit: 'grapheme', maxLength: 50 }), { maxLength: 15 }), holds),
    RUNS,
  );
});

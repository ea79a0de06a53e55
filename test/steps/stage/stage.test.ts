import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { machineFor } from '../../../src/windows/drivers.js';
import { Drive } from '../../../src/windows/drive.js';
import { checkout, logged, sandbox } from '../../support/sandbox.js';
import { addPayloads, crlf, PAPER_SAVERS, PAPER_WINDOWS, zipOf } from '../../support/zips.js';

async function withWindows(zips = {}) {
  const box = sandbox();
  await addPayloads(box, { '__main__.zip': PAPER_WINDOWS, 'MICROSOFT.zip': PAPER_SAVERS, ...zips });
  return box;
}

const driveOf = ({ dir }) => new Drive(join(dir, 'c'));

describe('dotscr stage', () => {
  it('works with no configuration, and shows the settings, the caption and each edit', async () => {
    const { exitCode, stdout } = await sandbox().dotscr([
      'stage',
      '--unit',
      'ssstars',
      '--set',
      'density=200',
    ]);
    expect(exitCode).toBe(0);
    expect(stdout).toContain('\nStarfield Simulation (re-creation)\nBy dotscr\nDensity: 200, Warp');
    expect(stdout).not.toContain('Microsoft');
    expect(stdout).toMatch(/^\+SCRNSAVE.EXE=C:\\WINDOWS\\SSSTARS.SCR$/m);
    expect(stdout).toMatch(/^\+Density=200$/m);
  });

  it('backs up each file, writes the settings and sets the time-out', async () => {
    const staged = await (await withWindows()).json(['stage', '--unit', 'SSSTARS', '--seed', '7']);
    expect(Object.keys(staged).sort().join()).toBe('caption,dir,followup,image,module,seed,settings,unit');
    expect(staged).toMatchObject({
      image: 'windows',
      seed: 7,
      caption: expect.stringContaining('By Microsoft'),
    });
    expect(readdirSync(staged.dir).sort()).toEqual(['c', 'capture', 'dosbox.conf', 'source']);
    expect(readFileSync(join(staged.dir, 'source/WINDOWS/WIN.INI'), 'latin1')).toBe(
      PAPER_WINDOWS['WINDOWS/WIN.INI'],
    );
    const drive = driveOf(staged);
    expect(drive.ini('windows/control.ini').get('Screen Saver.Stars', 'Density')).toBe(
      `${staged.settings.Density}`,
    );
    expect(drive.ini('windows/win.ini').get('windows', 'ScreenSaveActive')).toBe('1');
    expect(Number(drive.ini('windows/win.ini').get('windows', 'ScreenSaveTimeOut'))).toBeLessThan(10);
  });

  it('lets a later zip replace a file whatever its letter case, and keeps untouched bytes', async () => {
    const control = Buffer.from('[a]\nname=caf\xe9 \x81\x9d\n', 'latin1');
    const box = await withWindows({ 'MICROSOFT.zip': { ...PAPER_SAVERS, 'windows/Control.ini': control } });
    const drive = driveOf(await box.json(['stage', '--unit', 'SSSTARS']));
    expect(drive.list('')).toEqual(['WINDOWS']);
    expect(drive.read('WINDOWS/CONTROL.INI').toString('latin1')).toContain(
      crlf('[a]', 'name=caf\xe9 \x81\x9d'),
    );
  });

  it("applies a theme from the image or from the owner's folder", async () => {
    const box = await withWindows();
    box.write(
      '.local/share/dotscr/themes/mine.ini',
      `\ufeff[Color Schemes]\nMine=${Array(21).fill('FF8001')}\n`,
    );
    const cats = readFileSync(join(checkout, 'themes/basket.bmp'));
    box.write('.local/share/dotscr/themes/cats.bmp', cats);
    const drive = driveOf(
      await box.json(['stage', '--unit=SSMYST', '--set=scheme=mine', '--set=Wallpaper=Cats.bmp']),
    );
    const ini = drive.ini('WINDOWS/WIN.INI');
    expect([ini.get('colors', 'Background'), ini.get('Desktop', 'Wallpaper')]).toEqual([
      '1 128 255',
      'CATS.BMP',
    ]);
    expect(drive.read('WINDOWS/CATS.BMP')).toEqual(cats);
  });

  it("takes Marquee's texts from the configuration, as text", async () => {
    const box = await withWindows();
    box.configure('[unit.ssmarque]\ntext = " [boot]; 5 € #1"\ntext = " [boot]; 5 € #2"');
    const staged = await box.json(['stage', '--unit', 'marquee']);
    expect(staged.followup).toMatch(/^Text: {2}\[boot\]; 5 € #[12]$/);
    expect(driveOf(staged).ini('WINDOWS/CONTROL.INI').get('Screen Saver.Marquee', 'Text')).toBe(
      staged.settings.Text,
    );
  });

  it("runs an owner's unit: line edits first, then custom ones on the backed-up source", async () => {
    const box = await withWindows({ 'mine.ZIP': { 'SAVER/DATA.BIN': 'abc' } });
    box.write(
      '.local/share/dotscr/units/mine.ts',
      `import { readFileSync, writeFileSync } from 'node:fs';
       import { defineUnit, setKey } from 'dotscr';
       const shout = (from: string, to: string): void => writeFileSync(to, readFileSync(from, 'latin1').toUpperCase());
       export default defineUnit({ name: 'MINE', fullname: 'Mine', author: 'Me', payload: ['MINE.zip'],
         create: () => ({ detail: () => 'plain', files: { 'new.ini': setKey('a', 'b', 'c') },
           filesCustom: { 'saver\\\\data.bin': shout, 'NEW.INI': shout } }) });`,
    );
    const staged = await box.json(['stage', '--unit', 'mine']);
    expect(staged.caption).toBe('Mine\nBy Me\nplain');
    expect(driveOf(staged).read('SAVER/DATA.BIN').toString()).toBe('ABC');
    expect(driveOf(staged).read('NEW.INI').toString()).toBe(crlf('[A]', 'B=C'));
    expect(readFileSync(join(staged.dir, 'source/SAVER/DATA.BIN'), 'latin1')).toBe('abc');
  });

  it('leaves a folder that is not empty alone', async () => {
    const box = sandbox();
    const kept = box.write('out/notes.txt', 'mine');
    expect((await box.dotscr(['stage', '--out', 'out'])).exitCode).toBe(2);
    expect(existsSync(kept)).toBe(true);
  });

  it.each([
    [['--unit', 'SSTARS'], /Unknown unit "SSTARS". Did you mean "SSSTARS"/],
    [
      ['--unit', 'SSSTARS', '--set', 'Density=201'],
      /Density: expected a whole number from 10 to 200, found "201"/,
    ],
    [['--unit', 'SSSTARS', '--set', 'Densty=20'], /Did you mean "Density"/],
    [['--unit', 'SSSTARS', '--module', 'Starfeld Simulation'], /Did you mean "Starfield Simulation"/],
    [['--payloads', 'tmp'], /has no __main__.zip/],
    [['--payloads', 'nowhere'], /nowhere: there is no such folder/],
  ])('refuses %j with exit code 2, and leaves no folder', async (args, message) => {
    const box = sandbox();
    const result = await box.dotscr(['stage', ...args]);
    expect([result.exitCode, ...logged(result)]).toEqual([2, expect.stringMatching(message)]);
    expect(readdirSync(box.tmp)).toEqual([]);
  });

  it('names a truncated zip with exit code 1, and a missing one with 2', async () => {
    const box = await withWindows({ 'MICROSOFT.zip': (await zipOf(PAPER_SAVERS)).subarray(0, 100) });
    const truncated = await box.dotscr(['stage', '--unit', 'SSSTARS']);
    expect([truncated.exitCode, ...logged(truncated)]).toEqual([
      1,
      expect.stringMatching(/MICROSOFT.zip.*truncated/),
    ]);

    const bare = sandbox();
    await addPayloads(bare, { '__main__.zip': PAPER_WINDOWS });
    const missing = await bare.dotscr(['stage', '--unit', 'SSSTARS']);
    expect([missing.exitCode, ...logged(missing)]).toEqual([2, expect.stringMatching(/needs MICROSOFT.zip/)]);
  });
});

it.each([
  ['svga256.drv', 'Super VGA', 'svga_et4000'],
  ['C:\\WINDOWS\\SYSTEM\\PVGA640.DRV', '', 'svga_paradise'],
  ['x.drv', 'Paradise 640x480 256 colors', 'svga_paradise'],
  ['s3trio.drv', '', 'svga_s3'],
  ['vga464.drv', 'Tseng ET4000', 'svga_et4000'],
])('the driver %s (%s) gets the card %s', (driver, description, machine) => {
  const box = sandbox();
  box.write(
    'WINDOWS/SYSTEM.INI',
    crlf('[boot]', `display.drv=${driver}`, '[boot.description]', `display.drv=${description}`),
  );
  expect(machineFor(new Drive(box.home))).toBe(machine);
});

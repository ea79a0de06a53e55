import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { coloursOf } from '../../../src/windows/drivers.js';
import { WindowsIni } from '../../../src/windows/ini.js';
import { bytes, kwajOf, lzhOf, szddOf } from '../../support/archives.js';
import { dosProgram, hardDiskOf } from '../../support/disks.js';
import { sandbox } from '../../support/sandbox.js';
import { crlf } from '../../support/zips.js';
import { DRIVERS, filesIn, importInto, neProgram, stockWindows, within } from './fixtures.js';

async function withWindows(change = {}) {
  const box = sandbox();
  for (const [name, content] of Object.entries({ ...(await stockWindows()), ...change }))
    if (content) box.write(`in/${name}`, content);
  return box;
}

const image = (box) => filesIn(join(box.data, 'payloads/__main__.zip'));
const systemOf = (files) => new WindowsIni(files['WINDOWS/SYSTEM.INI'].split('\r\n'));

it.each([
  [{}, '3.1', 'Windows 3.1'],
  [{ 'SYSTEM/USER.EXE': neProgram({ version: '3.11' }) }, '3.11', 'Windows 3.11'],
  [
    { 'SYSTEM/USER.EXE': neProgram({ version: '3.11' }), 'SYSTEM/IFSMGR.386': 'x' },
    '3.11',
    'Windows for Workgroups 3.11',
  ],
])('names a Windows by its version resource (%#)', async (change, version, name) => {
  const { windows, found } = await importInto(await withWindows(change), 'in');
  expect([windows.version, windows.name, found[0]]).toEqual([version, name, `Found ${name}.`]);
});

describe('a Windows from a real PC', () => {
  const midiMap = (current) => bytes('\x01\0\0\0\0\0', [2, current], 'Ad Lib'.padEnd(48, '\0'), [2, 7]);
  const PC = {
    'SYSTEM.INI': crlf(
      ...['[boot]', 'display.drv=mach.drv', 'fonts.fon=8514sys.fon', 'secondnet.drv=netware.drv'],
      'drivers=mmsystem.dll c:\\saver\\hook.drv',
      ...['[386Enh]', 'display=machvdd.386', 'device=*vpicd', 'device=vpasd.386', 'device=vshare.386'],
      ...['network=*vnetbios,vredir.386', 'transport=netbeui.386'],
      ...['[drivers]', 'timer=timer.drv', 'Wave=mvproaud.drv', 'Mixer=mvmixer.drv', 'MIDI1=mpu401.drv'],
    ),
    ...Object.fromEntries(
      'MACH.DRV VPASD.386 VSHARE.386 VREDIR.386 NETBEUI.386 TIMER.DRV MVPROAUD.DRV MVMIXER.DRV MPU401.DRV VGASYS.FON'
        .split(' ')
        .map((name) => [`SYSTEM/${name}`, 'x']),
    ),
    'SYSTEM/MIDIMAP.CFG': midiMap(9),
  };

  it('gets the best drivers that it has, and loses those of its cards', async () => {
    const box = await withWindows({ ...PC, ...within('SYSTEM', { ...DRIVERS.display, ...DRIVERS.sound }) });
    const { changes, warnings, windows } = await importInto(box, 'in');
    const files = await image(box);
    const lines = (section) =>
      systemOf(files)
        .entries(section)
        .map((entry) => entry.join('='));
    expect(lines('boot')).toEqual([
      'display.drv=svga256.drv',
      'fonts.fon=vgasys.fon',
      'drivers=mmsystem.dll',
    ]);
    expect(lines('386Enh')).toEqual([
      ...['display=vddsvga.386', 'device=*vpicd', 'device=vshare.386', 'network=*dosnet,*vnetbios'],
      ...['SysVMIn2ndBank=FALSE', 'device=vsbd.386', 'device=vadlibd.386'],
    ]);
    expect(lines('drivers')).toEqual(['timer=timer.drv', 'Wave=sndblst2.drv', 'MIDI=msadlib.drv']);
    expect(files['WINDOWS/SYSTEM/MIDIMAP.CFG']).toBe(midiMap(7).toString('latin1'));
    expect(changes.join('\n')).toMatch(/from MACH.DRV to SVGA256.DRV[^]*Wave=mvproaud.drv/);
    expect([warnings, windows.machine]).toEqual([[], 'svga_et4000']);
  });

  it.each([
    ['is for an unknown card', {}, /16 colours/],
    ['is gone', { 'SYSTEM/MACH.DRV': null }, /MACH.DRV is missing, so it uses VGA.DRV/],
  ])('falls back on VGA if its display driver %s', async (_, change, warning) => {
    const { windows, warnings } = await importInto(await withWindows({ ...PC, ...change }), 'in');
    expect([windows.display, windows.wave, warnings[0]]).toEqual([
      'VGA.DRV',
      [],
      expect.stringMatching(warning),
    ]);
  });

  it("keeps a driver for a card that is emulated, or for the owner's choice of card", async () => {
    const s3 = { 'SYSTEM.INI': crlf('[boot]', 'display.drv=s3trio.drv'), 'SYSTEM/S3TRIO.DRV': 'x' };
    const { windows } = await importInto(
      await withWindows({ ...s3, ...within('SYSTEM', DRIVERS.display) }),
      'in',
    );
    expect(windows).toMatchObject({ display: 'S3TRIO.DRV', machine: 'svga_s3' });
    const box = await withWindows(PC);
    box.configure('[record]\nmachine = svga_s3\n');
    expect((await importInto(box, 'in')).windows.display).toBe('MACH.DRV');
  });
});

it('tries the next driver if Windows does not boot with its own', async () => {
  const box = await withWindows({
    'SYSTEM.INI': crlf('[boot]', 'display.drv=s3virge.drv'),
    'SYSTEM/S3VIRGE.DRV': 'x',
    'WIN.COM': dosProgram('C:\\WINDOWS\\START.BAT'),
    'START.BAT': crlf('if exist SYSTEM\\SVGA256.DRV DEMO.COM'),
    'DEMO.COM': (await stockWindows())['WIN.COM'],
  });
  const { windows, changes } = await box.json([
    'import',
    'in',
    box.write('svga.lzh', lzhOf(DRIVERS.display)),
  ]);
  expect(windows).toMatchObject({ display: 'SVGA256.DRV', machine: 'svga_et4000', boot: { colours: 256 } });
  expect(changes).toContainEqual(expect.stringMatching(/from S3VIRGE.DRV to SVGA256.DRV/));
});

it('names the drivers that a Windows lacks, and is upgraded by them later', async () => {
  const box = await withWindows();
  const { warnings } = await importInto(box, 'in');
  expect(warnings.join('\n')).toMatch(/16 colours.*SVGA256.DRV and VDDSVGA.386.*\n.*SNDBLST2.DRV, VSBD.386/);
  const folder = join(box.data, 'payloads');
  const before = readFileSync(join(folder, '__main__.zip'));

  const { 'SVGA256.DRV': driver, 'VDDSVGA.386': device } = DRIVERS.display;
  box.write(
    'SVGA.EXE',
    bytes('MZ'.padEnd(99), lzhOf({ 'SVGA256.DR_': szddOf(driver), 'VDDSVGA.38_': kwajOf(device) })),
  );
  const upgrade = await importInto(box, 'SVGA.EXE');
  expect([upgrade.windows.display, upgrade.files.map(({ action }) => action)]).toEqual([
    'SVGA256.DRV',
    ['created', 'updated'],
  ]);
  expect((await image(box))['WINDOWS/SYSTEM/SVGA256.DRV']).toBe(driver.toString('latin1'));
  expect(readFileSync(upgrade.files[0].path)).toEqual(before);

  const names = readdirSync(folder);
  expect((await importInto(box, 'SVGA.EXE')).files).toMatchObject([{ action: 'unchanged' }]);
  expect(readdirSync(folder)).toEqual(names);
});

it('makes a small image of a whole drive, and says which savers it found', async () => {
  const windows = await stockWindows();
  windows['SYSTEM.INI'] += 'device=c:\\drivers\\vshare.386\r\n';
  const drive = {
    ...within('WIN31', windows),
    'WIN31/TEMP/A.DOC': 'x',
    'DRIVERS/VSHARE.386': 'x',
    'WORD/A.DOC': 'x',
  };
  const box = sandbox();
  box.write('bare.img', hardDiskOf(drive));
  expect((await importInto(box, 'bare.img')).found).toContainEqual(
    expect.stringMatching(/Starfield.*MICROSOFT.zip/),
  );
  const expected = ['DRIVERS/VSHARE.386', ...Object.keys(within('WINDOWS', windows))].sort();
  expect(Object.keys(await image(box))).toEqual(expected);

  box.write(
    'pc.img',
    hardDiskOf(
      { ...drive, 'WIN31/FISH.SCR': neProgram() },
      { 'BBS/OWL.LZH': lzhOf({ 'OWL.SCR': neProgram() }) },
    ),
  );
  const { kind, notTried } = await importInto(box, 'pc.img', { force: true });
  expect([kind, notTried, Object.keys(await image(box))]).toEqual([
    'windows',
    ['FISH', 'OWL', 'SSSTARS'],
    expected,
  ]);
});

it.each([
  ['vga.drv', 'VGA', 16],
  ['svga256.drv', 'Super VGA 800x600 16 colors', 256],
  ['cl.drv', 'Cirrus 800x600x16', 16],
  ['cl.drv', 'Cirrus 640x480, 16 colours', 16],
  ['cl.drv', 'Cirrus 640x480x16M', 256],
  ['cl.drv', 'Cirrus 640x480x16 bit', 256],
])('tells the colours of %s, "%s"', (file, label, colours) => {
  const lines = ['[boot]', `display.drv=${file}`, '[boot.description]', `display.drv=${label}`];
  expect(coloursOf(new WindowsIni(lines))).toBe(colours);
});

import { existsSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cachedEmulator } from '../../../src/emulator/build-inputs.js';
import { Drive } from '../../../src/windows/drive.js';
import { checkout, logged, realPayloads, sandbox } from '../../support/sandbox.js';
import { countPixels, frameAt } from '../../support/video.js';
import { addPayloads, crlf, PAPER_SAVERS, PAPER_WINDOWS, zipOf } from '../../support/zips.js';
import { filesIn, groupFile, importInto, neProgram, rawZip, snapshot } from './fixtures.js';

/** A Windows as it might come off an old disk, by way of a Mac. */
const LIVED_IN = {
  'win.com': 'program',
  'progman.exe': 'program',
  'win386.swp': 'swap',
  '.DS_Store': 'litter',
  'ssstars.scr': 'saver',
  'startup.grp': groupFile('Démarrage', ['CLOCK.EXE', 'D:\\MAIL\\MAIL.EXE']),
  'scores.ini': '[\0]\n\0',
  'win.ini':
    '[windows]\nload=nwpopup.exe\nrun=D:\\WIN31\\CALC.EXE\n[sounds]\nstart=d:\\win31\\a.wav\nend=D:\\WIN311\\b.wav\n',
  'progman.ini': '\ufeff[Groups]\r\nGroup1=D:\\WIN31\\STARTUP.GRP\r\nGroup2=D:\\OFFICE\\OFFICE.GRP\r\n',
  'system.ini':
    '[boot]\nshell=ndw.exe\ndisplay.drv=vga.drv\nnetwork.drv=netware.drv\n[drivers]\nWave=sndblst2.drv\nMIDI=gone.drv\n' +
    '[386Enh]\ndevice=*vpicd\ndevice=c:\\dos\\vfintd.386\ndevice=D:\\WIN31\\SYSTEM\\VSBD.386\nPermSwapSizeK=8000\n' +
    '[sndblst.drv]\nport=220\nint=5\n',
  'system/vsbd.386': 'driver',
  'system/vga.drv': neProgram({ description: 'DISPLAY : 100, 96, 96 : VGA Color Display' }),
  'system/sndblst2.drv': neProgram({ description: 'wave,midi:Sound Blaster 1.5' }),
  'system/krnl386.exe': neProgram({ description: 'Microsoft Windows Kernel Interface Version 3.11' }),
};

const REPAIRED = {
  'WINDOWS/SCORES.INI': '[\0]\n\0',
  'WINDOWS/PROGMAN.INI': crlf(
    '[Groups]',
    'Group1=C:\\WINDOWS\\STARTUP.GRP',
    '',
    '[Settings]',
    'Startup=(None)',
  ),
};
const REPAIRED_SYSTEM = crlf(
  ...['display.drv=vga.drv', 'network.drv=', '[drivers]', 'Wave=sndblst2.drv', 'MIDI=gone.drv'],
  ...[
    '[386Enh]',
    'device=*vpicd',
    'device=C:\\WINDOWS\\SYSTEM\\VSBD.386',
    '[sndblst.drv]',
    'port=220',
    'int=7',
  ],
);

const messyZip = (files) =>
  rawZip([
    ...Object.entries(files).map(([name, content]) => ({ name: `Old PC\\win31\\${name}`, content })),
    { name: '__MACOSX/Old PC/._win31' },
  ]);

function withFolder(files = LIVED_IN) {
  const box = sandbox();
  for (const [name, content] of Object.entries(files)) if (content) box.write(`in/win31/${name}`, content);
  return box;
}

describe('an installed Windows', () => {
  it.each(['in', 'in/win31', 'in/pc.zip'])('is tidied into __main__.zip from %s', async (path) => {
    const box = withFolder();
    if (path.endsWith('.zip')) box.write(path, messyZip(LIVED_IN));
    const before = snapshot(join(box.home, 'in'));
    const report = await importInto(box, path);

    const files = await filesIn(join(box.data, 'payloads/__main__.zip'));
    const kept = Object.keys(LIVED_IN).filter((name) => !/swp|DS_Store/.test(name));
    expect(Object.keys(files)).toEqual(kept.map((name) => `WINDOWS/${name.toUpperCase()}`).sort());
    expect(files).toMatchObject({
      ...REPAIRED,
      'WINDOWS/SYSTEM.INI': crlf('[boot]', 'shell=progman.exe') + REPAIRED_SYSTEM,
      'WINDOWS/WIN.INI': crlf(
        '[windows]',
        'load=',
        'run=',
        'ScreenSaveTimeOut=2',
        '[sounds]',
        'start=C:\\WINDOWS\\a.wav',
        'end=D:\\WIN311\\b.wav',
      ),
    });
    expect(report.windows).toMatchObject({
      version: '3.11',
      display: 'VGA.DRV',
      wave: ['SNDBLST2.DRV'],
      midi: [],
    });
    expect(report.found).toContain('Sound: SNDBLST2.DRV (Sound Blaster 1.5)');
    expect(report.changes).toContainEqual(expect.stringMatching(/CLOCK.EXE, D:.MAIL.MAIL.EXE .*StartUp/));
    expect(report.warnings).toEqual([expect.stringMatching(/16 colours/), expect.stringMatching(/no MIDI/)]);
    expect(report.notTried).toEqual(['SSSTARS']);
    expect(snapshot(join(box.home, 'in'))).toEqual(before);
  });

  it('gets the same repairs, and the emulated date, straight from the payloads folder', async () => {
    const box = sandbox();
    await addPayloads(box, {
      '__MAIN__.ZIP': messyZip(LIVED_IN),
      'microsoft.zip': { 'Savers/windows/x': '' },
    });
    const drive = new Drive(join((await box.json(['stage', '--unit', 'SSSTARS'])).dir, 'c'));
    for (const [file, text] of Object.entries(REPAIRED)) expect(drive.read(file).toString()).toBe(text);
    expect(drive.read('WINDOWS/SYSTEM.INI').toString()).toContain(REPAIRED_SYSTEM.slice(35));
    expect(drive.ini('WINDOWS/WIN.INI').get('windows', 'run')).toBe('');
    const paths = ['', ...readdirSync(drive.dir, { recursive: true })];
    expect(paths.filter((path) => statSync(join(drive.dir, path)).mtime.getUTCFullYear() > 1995)).toEqual([]);
  });

  it("keeps its own drivers when a payload brings another machine's SYSTEM.INI", async () => {
    const box = sandbox();
    const foreign = {
      'WINDOWS/SYSTEM.INI': crlf(
        ...[
          '[boot]',
          'display.drv=pvga480.drv',
          '[386Enh]',
          'Paging=0',
          'device=vsbpd.386',
          'device=dva.386',
        ],
        ...['[drivers]', 'Wave=sb16snd.drv', 'VIDC.MSVC=msvidc.drv'],
      ),
      'WINDOWS/WIN.INI': crlf('[fonts]', 'Impact=IMPACT.FOT', '[mci extensions]', 'avi=AVIVideo'),
      'WINDOWS/SYSTEM/DVA.386': '',
      'WINDOWS/SYSTEM/MSVIDC.DRV': '',
    };
    await addPayloads(box, {
      '__main__.zip': PAPER_WINDOWS,
      'MICROSOFT.zip': { ...PAPER_SAVERS, ...foreign },
    });
    const source = new Drive(join((await box.json(['stage', '--unit', 'SSSTARS'])).dir, 'source'));
    const gained = (file) => source.read(file).toString().replace(PAPER_WINDOWS[file], '');
    expect(gained('WINDOWS/SYSTEM.INI')).toBe(
      crlf('device=dva.386', '', '[drivers]', 'VIDC.MSVC=msvidc.drv'),
    );
    expect(gained('WINDOWS/WIN.INI')).toBe(crlf('', '[mci extensions]', 'avi=AVIVideo'));
  });

  it('replaces another only under --force, keeps the old one, and never changes its own input', async () => {
    const box = withFolder();
    const actions = async (...args) => (await importInto(box, ...args)).files.map(({ action }) => action);
    expect(await actions('in')).toEqual(['created', 'created']);
    expect(await actions('in')).toEqual(['unchanged', 'unchanged']);

    const old = messyZip(LIVED_IN);
    const folder = await addPayloads(box, { '__main__.zip': old });
    const before = snapshot(folder);
    expect(await actions('in')).toEqual(['unchanged', 'kept']);
    const itself = '.local/share/dotscr/payloads/__main__.zip';
    await expect(actions(itself, { force: true })).rejects.toThrow(/part of the input/);
    expect(snapshot(folder)).toEqual(before);

    const { stdout } = await box.dotscr(['import', 'in', '--force', '--no-boot']);
    const [, copy, path] = /To go back to them:\n {2}mv (\S+) (\S+)/.exec(stdout);
    expect([readFileSync(copy), path]).toEqual([old, join(folder, '__main__.zip')]);
    expect(readFileSync(path)).not.toEqual(old);
  });

  it('leaves out a link, and says so', async () => {
    const box = withFolder();
    symlinkSync(box.write('private.txt', 'mine'), join(box.home, 'in/win31/notes.txt'));
    expect((await importInto(box, 'in')).warnings).toContainEqual(expect.stringMatching(/notes.txt.* link/));
    expect(await filesIn(join(box.data, 'payloads/__main__.zip'))).not.toHaveProperty(['WINDOWS/NOTES.TXT']);
  });

  it.each([
    [{ 'system/vmm32.vxd': 'x' }, /Windows 95, NT or later, which is not supported/],
    [
      { 'system/krnl386.exe': null, 'system.ini': null, 'win200.bin': 'x' },
      /Windows 3.0 or older, which is not supported/,
    ],
    [{ 'system/krnl386.exe': neProgram({ minor: 0 }) }, /Windows 3.0 or older/],
    [{ 'system/vga.drv': null }, /lacks the display driver .*VGA.DRV.*setup disks/],
    [{ 'win.ini': null }, /has no WIN.INI/],
    [{ 'win.com': null, 'ssstars.scr': null, 'win.cn_': 'x' }, /setup disks, but disk 1 is missing/],
  ])('is refused if it cannot work (%#)', async (change, message) => {
    const box = withFolder({ ...LIVED_IN, 'ssstars.scr': null, ...change });
    await expect(importInto(box, 'in')).rejects.toThrow(message);
    expect(existsSync(box.data)).toBe(false);
  });
});

describe('the boot', () => {
  async function demoAs(change, leftOut = /MARIMBA/) {
    const files = Object.entries(await filesIn(join(checkout, 'payloads/demo.zip')));
    const changed = files
      .filter(([path]) => !leftOut.test(path))
      .map(([path, text]) => [
        path.replace('WINDOWS/', '').toLowerCase(),
        Buffer.from(path.endsWith('.INI') ? change(text) : text, 'latin1'),
      ]);
    return messyZip(Object.fromEntries(changed));
  }

  it('proves a messy image, on which a saver then records', async () => {
    const box = sandbox();
    const zip = box.write(
      'pc.zip',
      await demoAs((text) => text.replaceAll('\r\n', '\n'), /MARIMBA|(?<!SSSTARS)\.SCR$/),
    );
    const report = await box.json(['import', zip]);
    expect(report.windows.boot).toMatchObject({ width: 640, height: 480, colours: 256 });
    expect(report.ready).toEqual(['SSSTARS']);
    expect(report.warnings).toEqual([expect.stringMatching(/no sound driver/)]);

    const run = await box.json(['run', '--unit=SSSTARS', '--set=Density=200', '--seed=1', '--duration=0.5']);
    const lit = countPixels(await frameAt(run.video, 0.3), (red) => red > 80);
    expect([run.image, lit > 50, lit < 20_000]).toEqual(['windows', true, true]);
  });

  it("finds all four of Microsoft's savers in it", async () => {
    const box = sandbox();
    box.write('pc.zip', await demoAs((text) => text));
    expect((await importInto(box, 'pc.zip')).notTried).toEqual(['SSFLYWIN', 'SSMARQUE', 'SSMYST', 'SSSTARS']);
  });

  it('needs no cache folder that can be written', async () => {
    const box = sandbox();
    const dosbox = cachedEmulator(box.config().paths.cache);
    const env = { XDG_CACHE_HOME: box.write('a-file', ''), DOTSCR_PATHS_DOSBOX: dosbox };
    const withoutSavers = await demoAs((text) => text, /MARIMBA|\.SCR$/);
    const report = await box.json(['import', box.write('pc.zip', withoutSavers)], env);
    expect(report.files[0].action).toBe('created');
    expect(report.windows.boot.picture).toBe(`${box.data}/cache/import-boot.png`);
  });

  it('fails with one message, and takes only the savers, if Windows gives up', async () => {
    const box = sandbox();
    const zip = box.write('pc.zip', await demoAs((text) => text.replaceAll('display.drv', 'gone')));
    const result = await box.dotscr(['import', zip]);
    expect([result.exitCode, ...logged(result)]).toEqual([
      1,
      expect.stringMatching(/does not boot.*text screen/),
    ]);
    expect([readdirSync(join(box.data, 'payloads')), readdirSync(box.tmp)]).toEqual([['MICROSOFT.zip'], []]);
  });

  it.skipIf(!realPayloads)(
    'proves real Windows with LF line ends and a program that starts with it',
    async () => {
      const box = sandbox();
      const files = Object.entries(await filesIn(join(realPayloads, '__main__.zip'))).map(([path, text]) => [
        `pc/${path.toLowerCase()}`,
        {
          compress: false,
          content: Buffer.from(
            path.endsWith('.INI') ? text.replaceAll('\r', '').replace(/^run=.*/m, 'run=gone.exe') : text,
            'latin1',
          ),
        },
      ]);
      const report = await box.json(['import', box.write('pc.zip', await zipOf(Object.fromEntries(files)))]);
      expect(report.windows.version).toMatch(/^3\.11?$/);
      expect(report.changes).toContainEqual(expect.stringMatching(/gone.exe/));
      expect(readFileSync(report.windows.boot.picture, 'latin1')).toMatch(/^.PNG/);
    },
  );
});

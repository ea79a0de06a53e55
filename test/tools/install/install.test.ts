import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { once } from 'node:events';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { lzhOf } from '../../support/archives.js';
import { dosProgram, floppyOf, sevenZipOf } from '../../support/disks.js';
import { logged, sandbox } from '../../support/sandbox.js';
import { addPayloads, crlf, PAPER_WINDOWS } from '../../support/zips.js';
import { filesIn, neProgram, peProgram, snapshot } from '../import/fixtures.js';

let server;
let DISPLAY;

beforeAll(async () => {
  server = execa('Xvfb', ['-displayfd', '1', '-screen', '0', '800x600x24', '-nolisten', 'tcp', '-noreset'], {
    reject: false,
  });
  DISPLAY = `:${String(await once(server.stdout, 'data')).trim()}`;
});
afterAll(() => server.kill() && server);

/** A "Windows" that does what its batch file says, and ends. */
async function withWindows(steps = [], payloads = {}) {
  const box = sandbox({ DISPLAY });
  const windows = {
    'WINDOWS/WIN.COM': dosProgram('C:\\WINDOWS\\STEPS.BAT'),
    'WINDOWS/STEPS.BAT': crlf(...steps),
  };
  await addPayloads(box, { '__main__.zip': { ...PAPER_WINDOWS, ...windows }, ...payloads });
  return box;
}

/** The guest makes a folder when it is about to wait for a key. */
const asks = (mark) => [`md C:\\WINDOWS\\TEMP\\${mark}`, 'choice /c:yn'];

function reached(box, mark) {
  const found = () =>
    readdirSync(box.tmp).some((dir) => existsSync(join(box.tmp, dir, 'c/WINDOWS/TEMP', mark)));
  return vi.waitUntil(found, { timeout: 60_000 });
}

/** With no window manager, keys go to the window under the pointer. */
const press = (key) => execa('xdotool', ['mousemove', '100', '100', 'key', key], { env: { DISPLAY } });

it('runs an installer from two disks, by real keys, and imports what it added', async () => {
  const box = await withWindows();
  const saver = neProgram({ description: 'SCRNSAVE : Fish', imports: ['FINS'] });
  const library = neProgram({ description: 'Fins' });
  const steps = crlf(
    ...[...asks('FIRST'), 'if errorlevel 2 goto end', 'copy A:\\PART.DAT C:\\WINDOWS\\FISH.SCR'],
    ...[...asks('SECOND'), 'copy A:\\PART.DAT C:\\WINDOWS\\FINS.DLL'],
    ...['mount e ..', 'if exist E:\\NUL del C:\\WINDOWS\\FISH.SCR', ':end'],
  );
  const disks = {
    'disk10.img': floppyOf({ 'PART.DAT': library }),
    'disk9.img': floppyOf({
      'INSTALL.BAT': steps,
      'PART.DAT': saver,
      'INNER.LZH': lzhOf({ 'SETUP.EXE': peProgram() }),
    }),
  };
  const image = readFileSync(join(box.data, 'payloads/__main__.zip'));
  const running = box.spawn(['install', '--json', '--no-boot', box.write('fish.7z', sevenZipOf(disks))]);
  let said = '';
  running.stderr.on('data', (chunk) => (said += chunk));

  await reached(box, 'FIRST');
  await press('y');
  await reached(box, 'SECOND');
  running.stdin.write('\n');
  await vi.waitUntil(() => said.includes('Disk 2 of 2'), { timeout: 60_000 });
  await press('y');

  expect(JSON.parse((await running).stdout)).toMatchObject({
    notTried: ['FISH'],
    units: [{ fullname: 'Fish' }],
  });
  expect(await filesIn(join(box.data, 'payloads/FISH.zip'))).toEqual({
    'WINDOWS/FINS.DLL': library.toString('latin1'),
    'WINDOWS/FISH.SCR': saver.toString('latin1'),
  });
  expect([readFileSync(join(box.data, 'payloads/__main__.zip')), readdirSync(box.tmp)]).toEqual([image, []]);
});

it('has the files of all disks on A: when Windows starts, and keeps what it does not know, with its lines', async () => {
  const box = await withWindows([
    'md C:\\ODD',
    'copy A:\\*.DAT C:\\ODD',
    'copy A:\\NEW.INI C:\\WINDOWS\\WIN.INI',
  ]);
  box.write('odd/disk1/new.ini', crlf('[windows]', 'load=C:\\ODD\\ODD.EXE', 'ScreenSaveActive=0'));
  box.write('odd/disk1/setup.exe', neProgram());
  box.write('odd/disk1/one.dat', 'one');
  box.write('odd/disk2/two.dat', 'two');
  const { files, warnings } = await box.json(['install', 'odd']);
  expect(await filesIn(files[0].path)).toEqual({
    'DOTSCR/WIN.INI': crlf('[windows]', 'load=C:\\ODD\\ODD.EXE'),
    'ODD/ONE.DAT': 'one',
    'ODD/TWO.DAT': 'two',
  });
  expect(warnings).toEqual([expect.stringMatching(/No screensaver is known.*INSTALLED-odd.zip/)]);
});

it.each(['n', 'y'])('opens the desktop, and keeps the changes only for a yes (%s)', async (answer) => {
  const steps = ['echo mine> C:\\WINDOWS\\NOTE.TXT', 'echo fast> C:\\WINDOWS\\FISH.CFG'];
  const box = await withWindows(steps, {
    'FISH.zip': { 'WINDOWS/FISH.SCR': 'saver', 'WINDOWS/FISH.CFG': 'slow' },
  });
  const before = snapshot(box.data);
  const running = box.spawn(['install']);
  running.stdin.end(`\n${answer}\n`);
  const { exitCode, stderr } = await running;
  expect([exitCode, stderr]).toEqual([0, expect.stringMatching(/Keep the changes to FISH.CFG, NOTE.TXT\?/)]);
  if (answer === 'n') return expect(snapshot(box.data)).toEqual(before);

  const image = await filesIn(join(box.data, 'payloads/__main__.zip'));
  expect([image['WINDOWS/NOTE.TXT'], image['WINDOWS/FISH.SCR']]).toEqual(['mine\r\n', undefined]);
  expect(await filesIn(join(box.data, 'payloads/FISH.zip'))).toEqual({
    'WINDOWS/FISH.SCR': 'saver',
    'WINDOWS/FISH.CFG': 'fast\r\n',
  });
  expect(Object.values(snapshot(box.data))).toEqual(expect.arrayContaining(Object.values(before)));
});

it.each([
  ['no display', { DISPLAY: '' }, { 'SETUP.EXE': neProgram() }, 2, /no display.*ssh -X/],
  ['a 32-bit installer', {}, { 'SETUP.EXE': peProgram() }, 1, /SETUP.EXE is a 32-bit program/],
  ['no plain installer', {}, { 'A.EXE': 'MZ', 'B.EXE': 'MZ' }, 2, /--program one of: A.EXE, B.EXE/],
  ['a damaged disk', {}, { 'DISK2.ZIP': 'torn' }, 1, /DISK2.ZIP: it is damaged/],
  ['an installer that adds nothing', {}, { 'SETUP.BAT': '' }, 1, /added no files/],
])('says what to do about %s, and changes nothing', async (_, env, files, exitCode, message) => {
  const box = await withWindows();
  const before = snapshot(box.data);
  const result = await box.dotscr(['install', box.write('a.lzh', lzhOf(files))], env);
  expect([result.exitCode, ...logged(result)]).toEqual([exitCode, expect.stringMatching(message)]);
  expect(snapshot(box.data)).toEqual(before);
});

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it, vi } from 'vitest';
import { lzhOf } from '../../support/archives.js';
import { floppyOf, sevenZipOf } from '../../support/disks.js';
import { crlf } from '../../support/zips.js';
import { filesIn, neProgram, peProgram, snapshot } from '../import/fixtures.js';
import { DISPLAY, useDisplay, withWindows } from './fixtures.js';

useDisplay();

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

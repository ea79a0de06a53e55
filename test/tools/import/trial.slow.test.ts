import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { Drive } from '../../../src/windows/drive.js';
import { lzhOf } from '../../support/archives.js';
import { sandbox } from '../../support/sandbox.js';
import { crlf, zipOf } from '../../support/zips.js';
import { filesIn, importInto, snapshot, within } from './fixtures.js';
import { library, saver, setUp, windows } from './trial-fixtures.js';

// The emulator gives the same result for the same zips, so each trial and each boot is made once in this file.
const once = vi.hoisted(() => {
  const results = new Map();
  return (key, run) => {
    if (!results.has(key)) results.set(key, run());
    return results.get(key);
  };
});
vi.mock('../../../src/tools/import/trial/trial.js', async (original) => {
  const [real, { hashZips }] = [await original(), await import('../../../src/steps/pick/trials.js')];
  const runTrial = async (picked, app) => {
    const key = `${picked.unit.name}/${picked.module.name} ${await hashZips(picked.unit, picked.image)}`;
    return { ...(await once(key, () => real.runTrial(picked, app))), picked };
  };
  return { ...real, runTrial };
});
vi.mock('../../../src/tools/import/windows/boot.js', async (original) => {
  const [real, { hashFile }] = [await original(), await import('../../../src/windows/image.js')];
  const cached =
    (name) =>
    async (zip, ...rest) =>
      once(`${name} ${await hashFile(zip)}`, () => real[name](zip, ...rest));
  return { bootOnce: cached('bootOnce'), boots: cached('boots') };
});

it('copies the libraries that a saver asks for, one after another, and needs the lender no more', async () => {
  const { box, payloads, take } = await setUp();
  await take({ ...saver('OWL'), 'FINS.DLL': library('Fins') }, { boot: false });
  const { ready, changes } = await take({
    ...within('fish', saver('FISH', ['FINS.DLL', 'GILLS.DLL'])),
    ...{ 'other/OTHER.EXE': 'program', 'other/GILLS.DLL': library('Gills'), 'other/README.TXT': 'text' },
  });
  expect([ready, changes]).toEqual([
    ['FISH'],
    [expect.stringMatching(/FINS.DLL.*from OWL.zip/), expect.stringMatching(/GILLS.DLL.*from "other/)],
  ]);
  expect(await filesIn(join(payloads, 'FISH.zip'))).not.toHaveProperty(['WINDOWS/README.TXT']);
  rmSync(join(payloads, 'OWL.zip'));
  expect((await box.json(['run', '--unit=FISH', '--duration=0.5'])).unit).toBe('FISH');
});

it('keeps the files that it added while a saver still fails, so that a later import can bring the rest', async () => {
  const { take } = await setUp();
  const first = await take({
    ...within('fish', saver('FISH', ['FINS.DLL', 'GILLS.DLL'])),
    ...{ 'other/OTHER.EXE': 'program', 'other/FINS.DLL': library('Fins') },
  });
  expect(first.notReady).toMatchObject([{ reason: expect.stringMatching(/It looked for GILLS.DLL, which/) }]);
  expect((await take({ 'GILLS.DLL': library('Gills') })).ready).toEqual(['FISH']);
});

it('takes no version of a payload that stops another of its savers from working', async () => {
  const { box, payloads } = await setUp();
  const zipWith = (stars, mystify) => zipOf({ 'WINDOWS/SSSTARS.SCR': stars, 'WINDOWS/SSMYST.SCR': mystify });
  const first = await zipWith('error black', 'clock');
  box.write('first/MICROSOFT.zip', first);
  box.write('second/MICROSOFT.zip', await zipWith('clock', 'error black'));
  await importInto(box, 'first', { boot: true });
  expect((await importInto(box, 'second', { boot: true })).ready).toEqual(['SSMYST']);
  expect(readFileSync(join(payloads, 'MICROSOFT.zip'))).toEqual(first);
});

it('borrows the whole of WinG, and keeps the result of its test of the display', async () => {
  const { box, payloads, take } = await setUp();
  const profile = 'vga.drv640x480x4-1951-1.0=ECHGECHGECHGECHGDDFF1F';
  const wing = { 'WING.DLL': library('WinG'), 'WINGDE.DLL': library('Engine') };
  await take(within('WINDOWS/SYSTEM', wing));
  const steps = crlf(
    'if not exist SYSTEM\\WING.DLL goto end',
    'copy SYSTEM\\WING.DLL LOADED.TMP',
    'copy FISH.DAT FISH.SCR',
    ...['echo [WinG]>> WIN.INI', `echo ${profile}>> WIN.INI`, ':end'],
  );
  expect((await take({ ...saver('FISH'), 'SAVER.BAT': steps })).ready).toEqual(['FISH']);
  expect(await filesIn(join(payloads, 'FISH.zip'))).toMatchObject({
    'DOTSCR/WIN.INI': crlf('[WinG]', profile),
    'WINDOWS/SYSTEM/WINGDE.DLL': wing['WINGDE.DLL'].toString('latin1'),
  });

  // WinG knows its result by the date of SYSTEM.INI.
  const drive = new Drive(join((await box.json(['stage', '--unit=FISH', '--seed=77'])).dir, 'c'));
  const { mtime } = statSync(drive.path('WINDOWS/SYSTEM.INI'));
  const date = (mtime.getUTCFullYear() - 1980) * 512 + (mtime.getUTCMonth() + 1) * 32 + mtime.getUTCDate();
  const [[key]] = drive.ini('WINDOWS/WIN.INI').entries('WinG');
  expect([key, date === 0x1951]).toEqual([`vga.drv640x480x4-${date.toString(16).toUpperCase()}-1.0`, false]);
});

it('takes the savers of a drive whose Windows does not boot, and leaves the image alone', async () => {
  const { payloads, take } = await setUp();
  const image = readFileSync(join(payloads, '__main__.zip'));
  const drive = { ...(await windows()), 'WINDOWS/START.BAT': '', 'SAVERS.LZH': lzhOf(saver('OWL')) };
  const { ready, warnings } = await take(drive);
  expect([ready, warnings]).toEqual([['OWL'], [expect.stringMatching(/does not boot.*left alone\.$/)]]);
  await expect(take(drive, { force: true })).rejects.toThrow(/does not boot/);
  expect(readFileSync(join(payloads, '__main__.zip'))).toEqual(image);

  await take(drive, { force: true, boot: false });
  expect(Object.values(snapshot(payloads))).toContain(image.toString('latin1'));
  expect((await take(await windows())).changes).toContain('Replaced your image, which does not boot.');
});

it('skips a saver that only blanks the screen', async () => {
  const { payloads, take } = await setUp();
  const { 'DARK.SCR': program } = saver('DARK');
  const dark = { 'DARK.SCR': program, 'SAVER.BAT': crlf('echo black> DARK.SCR') };
  await expect(take(dark)).rejects.toThrow(/DARK only blanks the screen/);
  expect(readdirSync(payloads)).toEqual(['__main__.zip']);
});

it('leaves the folders as they were if it is stopped in a trial, and clears away what a kill left', async () => {
  const { box, take } = await setUp();
  for (const [path, content] of Object.entries(saver('OWL', [], 'frozen'))) box.write(`owl/${path}`, content);
  const before = snapshot(box.data);
  const running = box.spawn(['import', 'owl']);
  const isTrying = () => readdirSync(box.tmp).some((dir) => existsSync(join(box.tmp, dir, 'dosbox.conf')));
  await expect.poll(isTrying, { timeout: 60_000, interval: 10 }).toBe(true);
  running.kill('SIGKILL');
  await running;
  const lock = { [join(box.data, 'payloads/.import.lock')]: `${running.pid}\n` };
  expect(snapshot(box.data)).toEqual({ ...before, ...lock });

  const leftover = box.write('.local/share/dotscr/payloads/.import-1.tmp', 'half');
  utimesSync(leftover, 0, 0);
  await take(saver('FISH'), { boot: false });
  expect(existsSync(leftover)).toBe(false);
});

it('gives the same ready units in any order and grouping, and a second import changes nothing', async () => {
  const inputs = {
    'win.zip': await zipOf(await windows()),
    'fish.zip': await zipOf(saver('FISH', ['FINS.DLL'])),
    'fins.zip': await zipOf({ 'FINS.DLL': library('Fins') }),
    'owl.zip': await zipOf({ 'OWL.LZH': lzhOf(saver('OWL', ['NEST.EXE'])), 'nest.exe': 'program' }),
    'crab.zip': await zipOf(saver('CRAB', [], 'clo')),
    'bad/MICROSOFT.zip': await zipOf({ 'WINDOWS/SSSTARS.SCR': 'error black' }),
    'good/MICROSOFT.zip': await zipOf({ 'WINDOWS/SSSTARS.SCR': 'clock' }),
  };
  const names = Object.keys(inputs);
  const holds = async (order, joins) => {
    const box = sandbox();
    const groups = [];
    for (const [index, name] of order.entries()) {
      box.write(name, inputs[name]);
      if (joins[index] && groups.length > 0) groups.at(-1).push(name);
      else groups.push([name]);
    }
    for (const group of groups) await importInto(box, group, { boot: true });
    const { units } = JSON.parse(readFileSync(join(box.data, 'payloads/trials.json'), 'utf8'));
    const passed = Object.keys(units).filter((name) => units[name].failure === null);
    expect([passed, Object.keys(units).length]).toEqual([['FISH', 'OWL', 'SSSTARS'], 4]);

    const before = snapshot(box.data);
    for (const group of groups) await importInto(box, group, { boot: true });
    expect(snapshot(box.data)).toEqual(before);
  };
  const orders = fc.shuffledSubarray(names, { minLength: names.length });
  const joins = fc.array(fc.boolean(), { minLength: names.length, maxLength: names.length });
  // Set DOTSCR_TEST_ORDERS for a longer search.
  const numRuns = Number(process.env.DOTSCR_TEST_ORDERS ?? 3);
  await fc.assert(fc.asyncProperty(orders, joins, holds), { seed: 19, numRuns, endOnFailure: true });
}, 600_000);

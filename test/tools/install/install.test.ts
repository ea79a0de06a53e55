import { expect, it } from 'vitest';
import { lzhOf } from '../../support/archives.js';
import { logged } from '../../support/sandbox.js';
import { crlf } from '../../support/zips.js';
import { filesIn, neProgram, peProgram, snapshot } from '../import/fixtures.js';
import { useDisplay, withWindows } from './fixtures.js';

useDisplay();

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

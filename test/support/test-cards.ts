import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { capture } from '../../src/pipeline/capture.js';
import { dosboxConf } from '../../src/emulator/dosbox-conf.js';
import { checkout, sandbox, testApp } from './sandbox.js';
import { crlf } from './zips.js';

/**
 * Records a test card of the demo (see payloads/demo/cards/cards.h) in this process, with no unit and no check. `job` overrides
 * the encode step's job, and `editConf` its `dosbox.conf`.
 */
export async function recordCard(
  card,
  { duration = 1, cue, sound, realtime, constantRate, editConf = (text) => text, ...job } = {},
) {
  const box = sandbox({ DOTSCR_RECORD_CONSTANT_RATE: constantRate && 'yes' });
  const dir = box.home;
  mkdirSync(join(dir, 'capture'));
  await execa('unzip', ['-q', join(checkout, 'payloads/demo.zip'), '-d', join(dir, 'c')]);
  const setKey = (file, key, value) => {
    const path = join(dir, 'c/WINDOWS', file);
    writeFileSync(
      path,
      readFileSync(path, 'latin1').replace(new RegExp(`^${key}=.*`, 'mi'), `${key}=${value}`),
      'latin1',
    );
  };
  box.write('c/WINDOWS/CARD.SCR', crlf(card));
  setKey('SYSTEM.INI', 'SCRNSAVE.EXE', 'C:\\WINDOWS\\CARD.SCR');
  setKey('WIN.INI', 'ScreenSaveActive', 1);
  setKey('WIN.INI', 'ScreenSaveTimeOut', 1);

  const recipe = {
    seed: 1,
    date: '1993-05-04T12:00:00',
    duration,
    machine: 'svga_et4000',
    cycles: 0,
    start: 'auto',
    sound,
    cue,
  };
  const keepCapture = job.keepCapture && join(dir, 'capture/lossless.mkv');
  const encode = { video: join(dir, 'capture/clip.mp4'), ...job, keepCapture };
  box.write('dosbox.conf', editConf(dosboxConf(recipe, realtime)));
  const app = testApp(box.config());
  const clip = await capture({ record: { dir, recipe }, encode }, app);
  return { ...clip, dir, video: encode.video, capture: keepCapture };
}

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { ensureEmulator } from '../../src/emulator/ensure.js';
import { film } from '../../src/pipeline/capture.js';
import { dosboxConf } from '../../src/emulator/dosbox-conf.js';
import { checkout, sandbox, testContext } from './sandbox.js';
import { crlf } from './zips.js';

/**
 * Films a test card of the demo (see docs/demo.md) in this process, with no unit and no check. `job` overrides
 * the film's job, and `editConf` its `dosbox.conf`.
 */
export async function filmCard(card, { duration = 1, cue, editConf = (text) => text, ...job } = {}) {
  const box = sandbox();
  const dir = box.home;
  const context = testContext();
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
  };
  const full = {
    dir,
    recipe,
    dosbox: await ensureEmulator(box.config().paths, context),
    ffmpeg: 'ffmpeg',
    sound: false,
    realtime: false,
    video: join(dir, 'capture/clip.mp4'),
    poster: null,
    limits: { bytes: 512e6 },
    constantRate: false,
    filters: [],
    watchers: [],
    ...job,
    keepCapture: job.keepCapture ? join(dir, 'capture/lossless.mkv') : null,
  };
  box.write('dosbox.conf', editConf(dosboxConf(recipe, { ...full, cue })));
  const clip = await film(full, context);
  const encoder = /with the (\w+) encoder/.exec(context.lines.join('\n'))?.[1];
  return { ...clip, dir, encoder, video: full.video, capture: full.keepCapture };
}

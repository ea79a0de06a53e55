import { expect, test } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { postingSandbox } from '../../support/archived.js';
import { sandbox } from '../../support/sandbox.js';
import { doctor } from './upload-findings.js';

/** Without FFmpeg, doctor leaves out its trial encodes, and any test clip fails. */
const NO_FFMPEG = { DOTSCR_PATHS_FFMPEG: 'none' };

test('the costs are told before the recording, and a failed recording sends nothing', async () => {
  const standIns = [await STAND_INS.x(), await STAND_INS.bluesky()];
  const box = postingSandbox(standIns);
  expect(await doctor(box, NO_FFMPEG)).toMatchObject({
    exitCode: 1,
    log: [
      expect.stringMatching(/^x will get a test clip.*no price for an upload.*\$0\.01/),
      expect.stringMatching(/^bluesky will get a test clip.*daily allowance.*left today: 25/),
    ],
    'test clip': expect.stringMatching(/^fail: .*ffmpeg/i),
  });
  expect(standIns.map(({ uploads }) => uploads())).toEqual([0, 0]);
});

test('nothing is recorded if no account can take a clip', async () => {
  const bluesky = await STAND_INS.bluesky();
  bluesky.behaviour.dailyVideos = 0;
  const spent = await doctor(postingSandbox([bluesky]), NO_FFMPEG);
  expect(spent).toMatchObject({
    exitCode: 1,
    'bluesky upload': expect.stringMatching(/^fail: .*limit_exceeded/),
  });
  const none = await doctor(sandbox(), NO_FFMPEG);
  expect(none).toMatchObject({ upload: 'warn: There is no account to upload to.' });
  expect([spent['test clip'], none['test clip']]).toEqual([undefined, undefined]);
});

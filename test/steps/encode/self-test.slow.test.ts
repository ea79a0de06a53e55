import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { tryEncodes } from '../../../src/steps/encode/self-test.js';
import { sandbox, testContext } from '../../support/sandbox.js';

test('the trial names each kind of encode that an FFmpeg refuses, and no other', async () => {
  const box = sandbox();
  const ffmpeg = box.write(
    'ffmpeg',
    '#!/bin/sh\ncase " $* " in *" -vsync "* | *" libvpx-vp9 "*) echo "Not in this build" >&2; exit 8;; esac\nexec ffmpeg "$@"\n',
  );
  chmodSync(ffmpeg, 0o755);
  box.configure(`[paths]\nffmpeg = ${ffmpeg}`);
  expect(await tryEncodes(box.config(), undefined, testContext())).toEqual([
    { what: 'a WebM', essential: false, message: expect.stringContaining('Not in this build') },
  ]);
});

import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ensureEmulator } from '../../src/emulator/ensure.js';
import { ensureX264 } from '../../src/emulator/x264-build.js';
import { videoProblems } from '../stand-ins/x-video.js';
import { psnr } from '../support/measures.js';
import { sandbox, scratch, testContext } from '../support/sandbox.js';

const { signal } = testContext();

test('a program that no longer runs, as after an upgrade of libx264, is built again', async () => {
  const cache = scratch();
  const { path } = await ensureX264(cache, signal);
  writeFileSync(path, '#!/bin/sh\nexit 127\n');
  expect(await ensureX264(cache, signal)).toEqual({ path });
  expect(readFileSync(path, 'latin1')).toContain('libx264');
});

test("with the owner's own DOSBox and no libx264 headers, FFmpeg makes the clip and doctor says why", async () => {
  const box = sandbox();
  chmodSync(box.write('bin/g++', '#!/bin/sh\necho "fatal error: x264.h: No such file" >&2; exit 1\n'), 0o755);
  const env = {
    PATH: `${box.home}/bin:${process.env.PATH}`,
    DOTSCR_PATHS_DOSBOX: await ensureEmulator(box.config().paths, testContext()),
    DOTSCR_PATHS_CACHE: join(box.home, 'cache'),
    DOTSCR_RECORD_ENCODER: 'x264',
  };
  const args = 'run --unit SSSTARS --seed 1 --duration 0.5 --no-post --keep-capture exact.mkv'.split(' ');
  const { video } = await box.json(args, env);
  expect(videoProblems(readFileSync(video))).toEqual([]);
  expect(await psnr(video, join(box.home, 'exact.mkv'))).toBeGreaterThan(42);
  expect(await box.json(['doctor'], env)).toContainEqual({
    name: 'ffmpeg',
    status: 'warn',
    detail: expect.stringMatching(/x264\.h: No such file.*libx264-dev/),
  });
});

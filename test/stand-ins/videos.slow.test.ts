import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scene } from '../steps/post/scene.js';
import { checkout, scratch } from '../support/sandbox.js';
import { STAND_INS } from './all.js';
import * as bluesky from './bluesky-video.js';
import * as mastodon from './mastodon-video.js';
import { videoProblems } from './x-video.js';

/** A small H.264 file, which every network takes unless `options` or `patch` make it invalid. */
function clip({ size = '32x32', rate = 30, seconds = 1, sound, options = '', patch } = {}) {
  const file = join(scratch(), 'clip.mp4');
  const args = [
    `-v error -f lavfi -i testsrc=size=${size}:rate=${rate}:duration=${seconds}`,
    sound ? `-f lavfi -i sine=duration=${seconds}` : '',
    '-c:v libx264 -preset ultrafast -pix_fmt yuv420p -movflags faststart',
    options,
  ];
  execFileSync('ffmpeg', [...args.join(' ').split(' ').filter(Boolean), file], { stdio: 'pipe' });
  const bytes = readFileSync(file);
  return patch?.(bytes) ?? bytes;
}

/** FFmpeg writes no broken table. This sets 32-bit words, counted from the start of the last such box's body. */
const setWords = (box, words) => (bytes) => {
  const body = bytes.lastIndexOf(box, bytes.indexOf('mdat')) + 4;
  for (const [index, value] of Object.entries(words)) bytes.writeInt32BE(value, body + 4 * index);
};

const keyEvery = (frames) => `-g ${frames} -sc_threshold 0`;
/** The first second whole, and then one frame in 30. */
const BURST = '-vf select=lt(t\\,1)+not(mod(n\\,30)) -fps_mode passthrough';
/** A late start, which gives an empty edit and then an ordinary one. Each is a length, a start and a rate. */
const TWO_EDITS = '-output_ts_offset 0.5';

describe('X', () => {
  test.each([
    ['sound', { sound: true }],
    ['a variable rate', { rate: 60, seconds: 5, options: BURST }],
    ['512 frames between key frames', { rate: 60, seconds: 18, options: keyEvery(512) }],
    ['B-frames', { seconds: 2, options: `-bf 3 ${keyEvery(10)}` }],
    ['a late start', { options: TWO_EDITS }],
    ['the largest picture', { size: '1280x1024', rate: 2 }],
    ['140 s', { rate: 1, seconds: 140 }],
  ])('takes %s', (_, how) => {
    expect(videoProblems(clip(how))).toEqual([]);
  });

  // After the file come its side effects: for example, ffprobe finds no pixel format where it can show no frame.
  test.each([
    ['not a video', { patch: (bytes) => bytes.subarray(0, 100) }],
    ['not H.264 in MP4', { options: '-c:v mpeg4' }],
    ['not H.264 in MP4', { options: '-f matroska' }],
    ['not H.264 in MP4', { options: '-tag:v avc3' }],
    ['no frames in the sample table', { options: '-movflags empty_moov' }],
    ['not 4:2:0', { options: '-pix_fmt yuv444p' }],
    ['interlaced', { options: '-flags +ildct -vf setfield=tff' }],
    ['pixels not square', { options: '-vf setsar=2' }],
    ['wrong dimensions', { size: '32x30' }],
    ['wrong dimensions', { size: '1282x720', rate: 2 }],
    ['wrong dimensions', { size: '720x1026', rate: 2 }],
    ['wrong aspect ratio', { size: '98x32' }],
    ['wrong aspect ratio', { size: '32x98' }],
    ['wrong duration', { seconds: 0.4 }],
    ['wrong duration', { rate: 1, seconds: 141 }],
    ['over 60 fps', { rate: 61 }],
    ['over 60 fps', { rate: 120, seconds: 5, options: BURST }],
    ['not AAC-LC', { sound: true, options: '-c:a ac3' }],
    ['not AAC-LC', { sound: true, options: '-profile:a aac_main' }],
    ['over 2 channels', { sound: true, options: '-ac 6' }],
    ['open GOP', { seconds: 2, options: `-bf 3 ${keyEvery(10)} -x264-params open-gop=1` }],
    ['no key frame first', { patch: setWords('stss', { 2: 2 }) }, 'open GOP'],
    ['over 512 frames between key frames', { rate: 60, seconds: 9, options: keyEvery(513) }],
    [
      'over 512 frames between key frames',
      { rate: 60, seconds: 10, options: `${keyEvery(600)} -force_key_frames 1` },
    ],
    [
      'unsupported parameter sets',
      { patch: (bytes) => void (bytes[bytes.indexOf('avcC') + 8] = 0xfe) },
      'damaged frame',
      'not 4:2:0',
    ],
    ['damaged frame', { patch: (bytes) => bytes.subarray(0, -1) }],
    ['too many samples', { rate: 128, seconds: 128 }, 'over 60 fps'],
    [
      'too many samples',
      { rate: 1, seconds: 175, sound: true, options: '-ar 96000 -aac_coder fast' },
      'wrong duration',
    ],
    ['sample of 4 MiB or more', { rate: 1, options: '-b:v 40M -maxrate 40M -bufsize 40M -nal-hrd cbr' }],
    ['decode times do not rise', { rate: 10, seconds: 8, options: BURST, patch: setWords('stts', { 3: 0 }) }],
    ['decode times do not rise', { sound: true, patch: setWords('stts', { 3: 0 }) }],
    ['invalid edit list', { patch: setWords('elst', { 4: 0x20000 }) }],
    ['invalid edit list', { patch: setWords('elst', { 3: -1 }) }, 'not 4:2:0'],
    ['invalid edit list', { options: TWO_EDITS, patch: setWords('elst', { 3: 0 }) }],
    ['invalid edit list', { options: TWO_EDITS, patch: setWords('elst', { 3: 0, 6: -1 }) }],
  ])('refuses: %s (case %#)', (problem, how, ...unavoidable) => {
    expect(videoProblems(clip(how)).filter((each) => !unavoidable.includes(each))).toEqual([problem]);
  });
});

describe('Bluesky', () => {
  test.each([
    ['10 minutes', { rate: 1, seconds: 600 }, undefined],
    ['a variable rate', { rate: 60, seconds: 5, options: BURST }, undefined],
    ['a second more', { rate: 1, seconds: 601 }, 'Video is too long'],
    ['over 300 MB', { patch: (bytes) => Buffer.concat([bytes], 300_000_001) }, 'Video is too large'],
    ['sound alone', { sound: true, options: '-vn' }, 'Not a video'],
  ])('%s', (_, how, problem) => {
    expect(bluesky.videoProblem(clip(how))).toBe(problem);
  });
});

describe('Mastodon', () => {
  const limits = { video_size_limit: 100_000, video_matrix_limit: 64 * 64, video_frame_rate_limit: 120 };

  test.each([
    ['a rate that rounds down to the limit', { rate: 120.5, seconds: 2 }, undefined],
    ['a burst over the limit', { rate: 240, seconds: 5, options: BURST }, undefined],
    ['a mean over the limit', { rate: 125 }, 'Frame rate is not supported'],
    ['too many pixels', { size: '66x64' }, 'Dimensions are not supported'],
    ['just the size limit', { patch: (bytes) => Buffer.concat([bytes], 100_000) }, 'File is too large'],
    ['sound alone', { sound: true, options: '-vn' }, 'File content type is invalid'],
  ])('%s', (_, how, problem) => {
    expect(mastodon.videoProblem(clip(how), limits)).toBe(problem);
  });

  test.each([
    ['H.264 with AAC', 'passed through', { sound: true }],
    ['H.264 of over 36,000 frames', 'passed through', { rate: 120, seconds: 301 }],
    ['another codec', 'transcoded', { options: '-c:v mpeg4' }],
    ['4:4:4', 'transcoded', { options: '-pix_fmt yuv444p' }],
    ['other sound', 'transcoded', { sound: true, options: '-c:a ac3' }],
    [
      '4:4:4 that fills up to over 36,000 frames',
      'cut short',
      { rate: 120, seconds: 302, options: `${BURST} -pix_fmt yuv444p` },
    ],
  ])('%s is %s', (_, processing, how) => {
    expect(mastodon.processingOf(clip(how))).toBe(processing);
  });
});

test.each([
  ['x', { rate: 60, seconds: 10, options: keyEvery(600) }, 'over 512 frames between key frames'],
  ['bluesky', { rate: 1, seconds: 601 }, 'too long'],
  ['mastodon', { rate: 125 }, 'Frame rate'],
])('the stand-in for %s tells dotscr why it refuses a video', async (name, how, reason) => {
  const { standIn, outcome } = await scene(STAND_INS[name]);
  expect(await outcome({ bytes: clip(how) })).toMatchObject({
    status: 'failed',
    problem: expect.stringContaining(reason),
  });
  expect(standIn.posts()).toEqual([]);
});

test('a post on Mastodon says what became of its video', async () => {
  const { standIn, outcome } = await scene(STAND_INS.mastodon);
  await outcome();
  expect(standIn.posts()[0].processing).toBe('passed through');
});

test('the stand-ins start and close in plain Node', () => {
  const script = `
    import { createJiti } from 'jiti';
    const { STAND_INS } = await createJiti(process.cwd() + '/').import('./test/stand-ins/all.ts');
    for (const start of Object.values(STAND_INS)) {
      const { name, server } = await start();
      console.log(name, (await fetch(server.url)).status);
      await server.close();
    }`;
  const options = { cwd: checkout, encoding: 'utf8', timeout: 120_000 };
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', script], options)).toBe(
    'x 404\nbluesky 404\nmastodon 404\n',
  );
});

import { expect, test } from 'vitest';
import { ffmpegArguments } from '../../../src/steps/encode/ffmpeg.js';

// It calls a private method of fluent-ffmpeg, whose version is pinned for that reason.
test('fluent-ffmpeg puts each argument in its place, and splits none at a space', () => {
  const conversion = {
    input: 'pipe:0',
    inputOptions: ['-f', 'nut'],
    filters: ['fps=30', 'drawtext=text=a b'],
    videoCodec: 'libx264',
    sound: { codec: 'aac', kilobits: 192 },
    options: ['-metadata', 'title=a b'],
    format: 'mp4',
    output: '/my clips/-a.mp4',
  };
  expect(ffmpegArguments(conversion).slice(5)).toEqual([
    ...['-f', 'nut', '-i', 'pipe:0', '-acodec', 'aac', '-b:a', '192k', '-vcodec', 'libx264'],
    ...[
      '-filter:v',
      'fps=30,drawtext=text=a b',
      '-f',
      'mp4',
      '-metadata',
      'title=a b',
      'file:/my clips/-a.mp4',
    ],
  ]);
});

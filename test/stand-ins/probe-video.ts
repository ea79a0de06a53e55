import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const known = new Map();

/** What ffprobe finds in an upload: `{ format, video, audio, seconds, fps }`, or null if it is no video. */
export function probeVideo(bytes) {
  const hash = createHash('sha256').update(bytes).digest('hex');
  if (!known.has(hash)) known.set(hash, probe(bytes));
  return known.get(hash);
}

function probe(bytes) {
  const { status, stdout, error } = ffprobe(bytes);
  if (error) throw error;
  if (status !== 0) return null;
  const { streams, format } = JSON.parse(stdout);
  const [video, audio] = ['video', 'audio'].map((type) => streams.find((s) => s.codec_type === type));
  if (!video) return null;
  return { format, video, audio, seconds: Number(format.duration), fps: rateOf(video.avg_frame_rate) };
}

/** ffprobe gives a rate as a fraction. `0/0`, for none, becomes NaN. */
export function rateOf(fraction) {
  const [frames, per] = fraction.split('/');
  return frames / per;
}

/** Through a file, since an MP4's index may come last and a pipe cannot seek. */
function ffprobe(bytes) {
  const dir = mkdtempSync(join(tmpdir(), 'test-dotscr-'));
  try {
    writeFileSync(join(dir, 'upload'), bytes);
    return spawnSync('ffprobe', ['-show_streams', '-show_format', '-of', 'json', join(dir, 'upload')]);
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

import { probeVideo, rateOf } from './probe-video.js';

const MAX_FRAMES = 36_000;
const MAX_CONSTANT_RATE = 120;

/**
 * Why a server with these `media_attachments` limits would not take a video, if it would not. The rules here
 * are those of Mastodon's MediaAttachment, VideoMetadataExtractor and Transcoder.
 */
export function videoProblem(bytes, limits) {
  const probed = probeVideo(bytes);
  if (!probed) return 'File content type is invalid';
  const { video, fps } = probed;
  // The mean counts, so a variable rate may go over the limit for a while.
  const rate = fps || rateOf(video.r_frame_rate);
  const rules = {
    'File is too large': bytes.length < limits.video_size_limit,
    'Dimensions are not supported': video.width * video.height <= limits.video_matrix_limit,
    'Frame rate is not supported': Math.floor(rate) <= limits.video_frame_rate_limit,
  };
  return Object.keys(rules).find((rule) => !rules[rule]);
}

/** Only a `video` may have a thumbnail. */
export const typeOf = (bytes) => (probeVideo(bytes).audio ? 'video' : 'gifv');

/** `'passed through'`, `'transcoded'` or `'cut short'`. The limit on frames refuses nothing: it ends a transcode. */
export function processingOf(bytes) {
  const { video, audio, seconds } = probeVideo(bytes);
  const passes =
    video.codec_name === 'h264' &&
    ['yuv420p', 'yuvj420p'].includes(video.pix_fmt) &&
    (!audio || audio.codec_name === 'aac');
  if (passes) return 'passed through';
  // FFmpeg fills a variable rate up to its base rate, unless Mastodon finds that too high.
  const base = rateOf(video.r_frame_rate);
  const frames = base > MAX_CONSTANT_RATE ? Number(video.nb_frames) : Math.round(seconds * base);
  return frames > MAX_FRAMES ? 'cut short' : 'transcoded';
}

import { nalTypes, readTracks } from './mp4.js';
import { probeVideo } from './probe-video.js';

const MAX_KEY_INTERVAL = 512;
const MAX_SAMPLES = 16_383;
const MAX_SAMPLE_BYTES = 4 * 2 ** 20 - 1;
const MAX_HEADER_BYTES = 4096;
const MAX_EDITS = 60;
const MAX_FPS = 60;
const IDR = 5;

/** Every reason why X would not take a video. Unlike its validator, this does not decode the whole clip. */
export function videoProblems(bytes) {
  const probed = probeVideo(bytes);
  if (!probed) return ['not a video'];
  const { vide: picture, soun: sound } = probed.format.format_name.includes('mp4') ? readTracks(bytes) : {};
  if (!picture?.avc) return ['not H.264 in MP4'];
  if (picture.samples.length === 0) return ['no frames in the sample table'];
  const frames = framesOf(bytes, picture);
  const rules = {
    ...documentedRules(probed, frames),
    ...pictureRules(frames, picture.avc),
    ...trackRules(sound ? [picture, sound] : [picture]),
  };
  return Object.keys(rules).filter((rule) => !rules[rule]);
}

/** From "Best practices" for media, in xdevplatform/docs. */
function documentedRules({ video, audio, seconds, fps }, frames) {
  const { width, height } = video;
  return {
    'not 4:2:0': ['yuv420p', 'yuvj420p'].includes(video.pix_fmt),
    interlaced: [undefined, 'progressive'].includes(video.field_order),
    'pixels not square': [undefined, '1:1'].includes(video.sample_aspect_ratio),
    'wrong dimensions': Math.min(width, height) >= 32 && width <= 1280 && height <= 1024,
    'wrong aspect ratio': width <= 3 * height && height <= 3 * width,
    'wrong duration': seconds >= 0.5 && seconds <= 140,
    // X does not say how it measures a variable rate, so the busiest second counts as well as the mean.
    'over 60 fps': fps <= MAX_FPS && !hasCrowdedSecond(frames),
    'not AAC-LC': !audio || (audio.codec_name === 'aac' && audio.profile === 'LC'),
    'over 2 channels': !audio || audio.channels <= 2,
    'open GOP': frames.every(({ sync, key, nals }) => !sync || (key && (nals?.includes(IDR) ?? true))),
  };
}

/** From twitter/vireo: its validator, its MP4 demuxer and its H.264 decoder. */
function pictureRules(frames, { lengthSize, sps, pps }) {
  const starts = [0, ...frames.flatMap(({ key }, index) => (key ? index : [])), frames.length];
  return {
    // The demuxer would drop the frames before the first key frame, which loses part of the clip.
    'no key frame first': frames[0].sync,
    'over 512 frames between key frames': inPairs(starts, (from, to) => to - from <= MAX_KEY_INTERVAL),
    'unsupported parameter sets':
      [2, 4].includes(lengthSize) &&
      [sps, pps].every((sets) => sets.length === 1 && sets[0] <= MAX_HEADER_BYTES),
    'damaged frame': frames.every(({ nals }) => nals),
  };
}

/** From twitter/vireo too, for the picture and the sound alike. */
function trackRules(tracks) {
  const samples = (rule) => tracks.every((track) => rule(track.samples));
  return {
    'too many samples': samples((all) => all.length <= MAX_SAMPLES),
    // The library enforces this when it packs a clip for streaming, which is after the validator.
    'sample of 4 MiB or more': samples((all) => all.every(({ size }) => size <= MAX_SAMPLE_BYTES)),
    // The demuxer would move up to 32 equal times apart. A file of ours must not rely on that.
    'decode times do not rise': samples((all) => inPairs(all, (a, b) => a.dts < b.dts)),
    'invalid edit list': tracks.every(({ edits }) => editsAreValid(edits)),
  };
}

/** To vireo a sync sample is a key frame only if it has the same place in decoding order and on screen. */
function framesOf(bytes, { samples, avc, timescale }) {
  const shown = samples.toSorted((a, b) => a.pts - b.pts);
  return samples.map((sample, index) => ({
    time: sample.pts / timescale,
    sync: sample.sync,
    key: sample.sync && (index === 0 || shown[index] === sample),
    nals: nalTypes(bytes, sample, avc.lengthSize),
  }));
}

function hasCrowdedSecond(frames) {
  const times = frames.map(({ time }) => time).sort((a, b) => a - b);
  // Times may be rounded to milliseconds.
  return times.slice(MAX_FPS).some((time, index) => time - times[index] < 0.998);
}

/** One empty edit may lead. The others play forwards, at normal speed, and show nothing twice. */
function editsAreValid(edits) {
  if (edits.length === 0) return true;
  const shown = edits[0].start === -1 ? edits.slice(1) : edits;
  return (
    edits.length <= MAX_EDITS &&
    edits.every(({ rate }) => rate === 1) &&
    shown[0]?.start >= 0 &&
    inPairs(shown, (a, b) => a.start + a.length <= b.start)
  );
}

const inPairs = (list, holds) => list.slice(1).every((next, index) => holds(list[index], next));

import { tinyClip } from './archived.js';

/** The tiny clip, made larger by so many bytes that players skip. */
export function paddedClip(bytes) {
  const padding = Buffer.alloc(bytes, 'padding');
  padding.writeUInt32BE(padding.length);
  padding.write('free', 4);
  return Buffer.concat([tinyClip(), padding]);
}

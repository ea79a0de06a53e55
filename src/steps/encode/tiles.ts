import type { RawPicture } from './painters.js';

/** A tile is a macroblock: 16 rows of luma and 8 of chroma, each of four words. */
const SIDE = 16;
const TILE_WORDS = 24 * 4;

/**
 * Packs frames into a ring of memory, since a new buffer for each would keep the garbage collector busy. At most
 * `queueBytes` of earlier frames may still be in use at each call.
 */
export function tilePacker(picture: RawPicture, queueBytes: number): (changes: Uint16Array[]) => Uint8Array {
  const maxWords = Math.ceil(picture.width / SIDE) * Math.ceil(picture.height / SIDE) * (TILE_WORDS + 1);
  // Besides the queue, the ring needs room for the frame being packed, and for an unused gap of less than a frame at
  // its end.
  const ring = new Int32Array(queueBytes / 4 + 2 * maxWords);
  let end = 0;
  const allocate = (words: number): Int32Array => {
    if (end + words > ring.length) end = 0;
    return ring.subarray(end, (end += words));
  };
  return (changes) => packTiles(picture, changes, allocate);
}

/**
 * Packs a frame as patches/x264/encode.cpp reads it: a map of the tiles that `changes` touch, and then their NV12 pixels.
 * Even an unchanged frame has a map, so the queue's limit in bytes also limits how many frames can wait.
 */
function packTiles(
  picture: RawPicture,
  changes: Uint16Array[],
  allocate: (words: number) => Int32Array,
): Uint8Array {
  const { width, height, bytes } = picture;
  const columns = Math.ceil(width / SIDE);
  const { map, count } = touchedTiles(picture, changes);
  const pixels = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  const stride = width >> 2;
  let to = Math.ceil(map.length / 4);
  const words = allocate(to + count * TILE_WORDS);
  for (let tile = map.indexOf(1), end; tile >= 0; tile = map.indexOf(1, end)) {
    for (end = tile + 1; map[end] && end % columns > 0;) end++;
    const [x, y, length] = [(tile % columns) * 4, Math.floor(tile / columns) * SIDE, (end - tile) * 4];
    for (let row = 0; row < 24; row++, to += length) {
      // x264 ignores the part of a tile that lies outside the picture, whatever is read for it here.
      const from = (row < SIDE ? y + row : height + (y >> 1) + row - SIDE) * stride + x;
      // A call costs more than copying a short run by hand.
      if (length > 16) words.set(pixels.subarray(from, from + length), to);
      else for (let word = 0; word < length; word++) words[to + word] = pixels[from + word]!;
    }
  }
  const packed = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
  packed.set(map);
  return packed;
}

function touchedTiles(
  { width, height, scale }: RawPicture,
  changes: Uint16Array[],
): { map: Uint8Array; count: number } {
  const columns = Math.ceil(width / SIDE);
  const map = new Uint8Array(columns * Math.ceil(height / SIDE));
  let count = 0;
  for (const spans of changes) {
    for (let i = 0; i < spans.length; i += 3) {
      const rowStart = ((spans[i]! * scale) >> 4) * columns;
      const last = rowStart + (((spans[i + 1]! + spans[i + 2]!) * scale - 1) >> 4);
      for (let tile = rowStart + ((spans[i + 1]! * scale) >> 4); tile <= last; tile++) {
        count += 1 - map[tile]!;
        map[tile] = 1;
      }
    }
  }
  return { map, count };
}

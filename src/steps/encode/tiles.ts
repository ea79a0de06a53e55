import type { Painter } from './painters.js';

/** A tile is a macroblock: 16 rows of luma and 8 of chroma, each of four words, after its index. */
const SIDE = 16;
const TILE_WORDS = 1 + 24 * 4;

/** A frame as patches/x264/encode.cpp reads it: the tiles of an NV12 picture that `spans` touch. */
export function packTiles(painter: Painter, number: number, spans: Uint16Array): Uint8Array {
  const { width, height, bytes } = painter;
  const columns = Math.ceil(width / SIDE);
  const tiles = touchedTiles(painter, spans);
  const pixels = new Int32Array(bytes.buffer, 0, bytes.length >> 2);
  const stride = width >> 2;
  const packed = new Int32Array(2 + tiles.length * TILE_WORDS);
  packed.set([number, tiles.length]);
  let to = 2;
  for (const tile of tiles) {
    packed[to++] = tile;
    const [x, y] = [(tile % columns) * 4, Math.floor(tile / columns) * SIDE];
    for (let row = 0; row < 24; row++) {
      // x264 ignores the part of a tile that lies outside the picture, whatever is read for it here.
      const from = (row < SIDE ? y + row : height + (y >> 1) + row - SIDE) * stride + x;
      for (let word = 0; word < 4; word++) packed[to++] = pixels[from + word]!;
    }
  }
  return new Uint8Array(packed.buffer);
}

function touchedTiles({ width, height, scale }: Painter, spans: Uint16Array): number[] {
  const columns = Math.ceil(width / SIDE);
  const touched = new Uint8Array(columns * Math.ceil(height / SIDE));
  const tiles: number[] = [];
  for (let i = 0; i < spans.length; i += 3) {
    const rowStart = ((spans[i]! * scale) >> 4) * columns;
    const last = rowStart + (((spans[i + 1]! + spans[i + 2]!) * scale - 1) >> 4);
    for (let tile = rowStart + ((spans[i + 1]! * scale) >> 4); tile <= last; tile++) {
      if (!touched[tile]) tiles.push(tile);
      touched[tile] = 1;
    }
  }
  return tiles;
}

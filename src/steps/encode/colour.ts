const KR = 0.2126;
const KB = 0.0722;
const KG = 1 - KR - KB;
const LUMA_SCALE = 219 / 255;
const CHROMA_SCALE = 224 / 255;

/** 0xRRGGBB to limited-range BT.709, as Y | Cb << 8 | Cr << 16. */
export function toYuv(colour: number): number {
  const red = colour >> 16;
  const blue = colour & 255;
  const luma = KR * red + KG * ((colour >> 8) & 255) + KB * blue;
  const y = 16.5 + luma * LUMA_SCALE;
  const cb = 128.5 + ((blue - luma) / (2 - 2 * KB)) * CHROMA_SCALE;
  const cr = 128.5 + ((red - luma) / (2 - 2 * KR)) * CHROMA_SCALE;
  return y | (cb << 8) | (cr << 16);
}

/**
 * A slower and more exact `toYuv`, used for palettes. Rounding Y, Cb and Cr separately does not always give the
 * nearest colour after a player has converted them back to RGB.
 */
export function toNearestYuv(colour: number): number {
  const plain = toYuv(colour);
  let best = plain;
  let least = errorOf(plain, colour);
  for (let i = 0; i < 27 && least > 0; i++) {
    const other =
      plain + ((i % 3) - 1) + ((Math.floor(i / 3) % 3) - 1) * 0x100 + (Math.floor(i / 9) - 1) * 0x10000;
    const error = errorOf(other, colour);
    if (error < least) [best, least] = [other, error];
  }
  return best;
}

/** The squared distance from `colour` to what a player shows for `yuv`. */
function errorOf(yuv: number, colour: number): number {
  const luma = ((yuv & 255) - 16) / LUMA_SCALE;
  const blue = luma + ((((yuv >> 8) & 255) - 128) / CHROMA_SCALE) * (2 - 2 * KB);
  const red = luma + (((yuv >> 16) - 128) / CHROMA_SCALE) * (2 - 2 * KR);
  const green = (luma - KR * red - KB * blue) / KG;
  return miss(red, colour >> 16) + miss(green, (colour >> 8) & 255) + miss(blue, colour & 255);
}

function miss(shown: number, wanted: number): number {
  return (Math.round(Math.max(0, Math.min(255, shown))) - wanted) ** 2;
}

import { type Frame, frameToRgb } from '../../emulator/frame.js';

/** A frame as a PNG file's bytes, at the screen's own size. */
export async function frameToPng(frame: Frame): Promise<Buffer> {
  const data = frameToRgb(frame);
  const { width, height } = frame;
  const { PNG } = await import('pngjs');
  const picture = Object.assign(new PNG(), { width, height, data });
  return PNG.sync.write(picture, {
    colorType: 2,
    inputColorType: 2,
    inputHasAlpha: false,
    filterType: 0,
    deflateStrategy: 0,
    deflateLevel: 6,
  });
}

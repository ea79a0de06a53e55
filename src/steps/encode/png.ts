import { writeFile } from 'node:fs/promises';
import { type Frame, frameToRgb } from '../../emulator/frame.js';
import { HostFailure, messageOf } from '../../system/errors.js';

/** Writes a frame at the screen's own size. */
export async function writePng(path: string, frame: Frame): Promise<void> {
  const data = frameToRgb(frame);
  const { width, height } = frame;
  const { PNG } = await import('pngjs');
  const picture = Object.assign(new PNG(), { width, height, data });
  const bytes = PNG.sync.write(picture, {
    colorType: 2,
    inputColorType: 2,
    inputHasAlpha: false,
    filterType: 0,
    deflateStrategy: 0,
    deflateLevel: 6,
  });
  await writeFile(path, bytes).catch((error: unknown) => {
    throw new HostFailure(`Could not write ${path} (${messageOf(error)}). Check that disk's free space.`);
  });
}

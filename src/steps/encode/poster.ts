import { copyFrame, type Frame, type FrameWatcher } from '../../emulator/frame.js';

const SAMPLES = 12;
/** A later sample wins if it has this share of the best one's detail, since many savers start slowly. */
const MIN_DETAIL_SHARE = 0.9;

/** Samples a clip a dozen times and keeps the picture with the most detail. */
export class PosterPicker implements FrameWatcher {
  best: Frame | null = null;
  private maxDetail = 0;
  private current: Frame | null = null;
  private nextSample = 0;

  constructor(private readonly duration: number) {}

  frame(frame: Frame): void {
    this.current = frame;
    // The first frame is sampled too. The check chose it because it shows something, which may be gone by the next
    // sample.
    if (!this.best) this.end();
  }

  tick(time: number): void {
    if (time < this.nextSample) return;
    this.nextSample = time + this.duration / SAMPLES;
    this.end();
  }

  end(): void {
    if (!this.current) return;
    const detail = this.current.text ? 0 : edgesIn(this.current);
    if (detail >= this.maxDetail * MIN_DETAIL_SHARE) this.best = copyFrame(this.current);
    this.maxDetail = Math.max(this.maxDetail, detail);
  }
}

function edgesIn({ pixels, palette }: Frame): number {
  let edges = 0;
  let previous = pixels[0]!;
  for (let index = 1; index < pixels.length; index++) {
    const value = pixels[index]!;
    // Most pixels repeat their neighbour, and need no look-up in the palette.
    if (value === previous) continue;
    if (!palette || palette[value] !== palette[previous]) edges++;
    previous = value;
  }
  return edges;
}

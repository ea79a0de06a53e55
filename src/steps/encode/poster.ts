import { colourAt, copyFrame, type Frame, type FrameWatcher } from '../../emulator/frame.js';

const LOOKS = 12;
/** A later look wins unless it has clearly less to show: many savers take a while to get going. */
const LATER_WINS = 0.9;

/** Looks at a clip a dozen times and keeps the picture with the most detail. */
export class PosterPicker implements FrameWatcher {
  best: Frame | null = null;
  private mostDetail = 0;
  private current: Frame | null = null;
  private nextLook = 0;

  constructor(private readonly duration: number) {}

  frame(frame: Frame): void {
    this.current = frame;
    // The first frame was chosen for showing something, which may be gone by the next look.
    if (!this.best) this.end();
  }

  tick(time: number): void {
    if (time < this.nextLook) return;
    this.nextLook = time + this.duration / LOOKS;
    this.end();
  }

  end(): void {
    if (!this.current) return;
    const detail = this.current.text ? 0 : edgesIn(this.current);
    if (detail >= this.mostDetail * LATER_WINS) this.best = copyFrame(this.current);
    this.mostDetail = Math.max(this.mostDetail, detail);
  }
}

function edgesIn(frame: Frame): number {
  let edges = 0;
  for (let index = 1; index < frame.pixels.length; index++) {
    if (colourAt(frame, index) !== colourAt(frame, index - 1)) edges++;
  }
  return edges;
}

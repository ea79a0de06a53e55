import { type Frame, FRAME_RATE, type Sink } from '../../emulator/frame.js';
import { Canvas, type Size } from './canvas.js';
import type { Painter } from './painters.js';
import { type FrameWriter, Timeline } from './timeline.js';

/** How to make a file of a recording's frames. */
export interface Target {
  painter(canvas: Size): Painter;
  open(painter: Painter): FrameWriter;
  constantRate?: boolean;
}

/** Paints each frame for a target. The target is opened when the first frame arrives. */
export class Encoder implements Sink {
  private running: { canvas: Canvas; painter: Painter; writer: FrameWriter; timeline: Timeline } | undefined;

  constructor(private readonly target: Target) {}

  async frame(frame: Frame): Promise<void> {
    const { canvas, painter, timeline } = (this.running ??= this.open(frame));
    await timeline.advanceTo(Math.round(frame.time * FRAME_RATE));
    const picture = canvas.fit(frame);
    painter.paint(picture);
    timeline.change(picture.spans);
  }

  /** The latest frame stays unwritten, since the clip may end with it. */
  async tick(time: number): Promise<void> {
    await this.running!.timeline.advanceTo(Math.floor(time * FRAME_RATE) - 1);
  }

  /** Completes the file, and gives the size of its picture. */
  async finish(seconds: number): Promise<Size> {
    const { timeline, painter } = this.running!;
    await timeline.finish(Math.ceil(seconds * FRAME_RATE - 1e-6));
    return { width: painter.width, height: painter.height };
  }

  async discard(): Promise<void> {
    await this.running?.writer.discard();
  }

  private open(first: Frame): NonNullable<Encoder['running']> {
    const canvas = new Canvas(first);
    const painter = this.target.painter(canvas);
    const writer = this.target.open(painter);
    return { canvas, painter, writer, timeline: new Timeline(writer, this.target.constantRate) };
  }
}

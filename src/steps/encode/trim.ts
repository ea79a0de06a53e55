import { copyFrame, type Frame, SAMPLE_RATE, type Sink } from '../../emulator/frame.js';
import { everyRow } from './canvas.js';
import { atFrame, type Cut } from './cut.js';
import { Delay } from './delay.js';

/** Holds a recording back while it is not known whether a moment belongs to the clip. */
export class Trim implements Sink {
  private readonly excerpt: Excerpt;
  private held: Delay | null = null;

  constructor(
    private readonly cut: () => Cut,
    sinks: Sink[],
    private readonly folder: string,
  ) {
    this.excerpt = new Excerpt(cut, sinks);
  }

  async frame(frame: Frame, message: Buffer): Promise<void> {
    if (frame.time < (this.cut().to ?? Infinity)) await (await this.outlet(frame.time)).frame(frame, message);
  }

  async sound(samples: Buffer): Promise<void> {
    await (this.held ?? this.excerpt).sound(samples);
  }

  async tick(time: number): Promise<void> {
    await (await this.outlet(time)).tick(time);
  }

  /** Passes on what is left, and gives the clip's length. */
  async finish(seconds: number): Promise<number> {
    await this.release();
    await this.excerpt.open();
    return (this.cut().to ?? seconds) - this.cut().from!;
  }

  discard(): void {
    this.held?.close();
    this.held = null;
  }

  private async outlet(time: number): Promise<Sink> {
    const { from, to } = this.cut();
    if (from === null || time >= (to ?? Infinity)) return (this.held ??= new Delay(this.folder));
    await this.release();
    return this.excerpt;
  }

  private async release(): Promise<void> {
    await this.held?.play(this.excerpt);
    this.discard();
  }
}

/** Passes on what lies within a cut, with times that count from its start. */
class Excerpt implements Sink {
  private opened = false;
  /** The last frame before the cut, which is still on screen at its start unless another comes just then. */
  private earlier: Frame | undefined;
  private samples = 0;
  private early: Buffer[] = [];

  constructor(
    private readonly cut: () => Cut,
    private readonly sinks: Sink[],
  ) {}

  async frame(frame: Frame, message: Buffer): Promise<void> {
    const time = atFrame(frame.time - this.cut().from!);
    if (time < 0) return void (this.earlier = copyFrame(frame));
    if (time > 0) await this.open();
    await this.show(frame, time, message);
  }

  /** If no frame has been passed on yet, this starts the clip with the picture that is on screen. */
  async open(): Promise<void> {
    if (!this.opened && this.earlier) await this.show(this.earlier, 0, Buffer.alloc(0));
  }

  async sound(samples: Buffer): Promise<void> {
    const offset = (time: number): number => 4 * Math.max(0, Math.round(time * SAMPLE_RATE) - this.samples);
    const part = samples.subarray(offset(this.cut().from ?? 0), offset(this.cut().to ?? Infinity));
    this.samples += samples.length / 4;
    if (part.length === 0) return;
    // An encoder starts at its first frame, so earlier sound is held until then.
    if (this.opened) await this.send(part);
    else this.early.push(Buffer.from(part));
  }

  async tick(time: number): Promise<void> {
    if (time > this.cut().from!) await this.open();
    if (!this.opened || time >= (this.cut().to ?? Infinity)) return;
    for (const sink of this.sinks) await sink.tick(time - this.cut().from!);
  }

  private async show(frame: Frame, time: number, message: Buffer): Promise<void> {
    const shifted = { ...(this.opened ? frame : wholeFrame(frame)), time };
    this.opened = true;
    for (const sink of this.sinks) await sink.frame(shifted, message);
    for (const samples of this.early.splice(0)) await this.send(samples);
  }

  private async send(samples: Buffer): Promise<void> {
    for (const sink of this.sinks) await sink.sound?.(samples);
  }
}

/** The frame as if all of it had just changed. */
function wholeFrame(frame: Frame): Frame {
  return { ...frame, spans: everyRow(frame), changedRows: new Uint8Array(frame.height).fill(1) };
}

import { colourAt, type Frame, type FrameWatcher } from '../../emulator/frame.js';

/** Every so many pixels are looked at. It shares no factor with a screen's width or a dither's period. */
const STRIDE = 7;
/** Bytes in a sample of both channels. */
const SAMPLE = 4;

/** A quarter of a second of a recording, in brief. */
export interface Glimpse {
  /** The colours of some pixels at its end. */
  colours: Uint32Array;
  /** How far the sound's wave has travelled up and down, which grows with both loudness and pitch. */
  sound: number;
}

/** Hands on a glimpse of a recording four times a second. */
export class Glimpses implements FrameWatcher {
  private colours: Uint32Array = new Uint32Array();
  private changed: Frame | null = null;
  private travelled = 0;
  private level = 0;

  constructor(private readonly take: (glimpse: Glimpse) => void) {}

  frame(frame: Frame): void {
    this.changed = frame;
  }

  sound(samples: Buffer): void {
    for (let at = 0; at < samples.length; at += SAMPLE) {
      const level = samples.readInt16LE(at) + samples.readInt16LE(at + 2);
      this.travelled += Math.abs(level - this.level);
      this.level = level;
    }
  }

  tick(): void {
    if (this.changed) this.colours = thinnedOut(this.changed);
    const glimpse = { colours: this.colours, sound: this.travelled };
    this.changed = null;
    this.travelled = 0;
    this.take(glimpse);
  }
}

function thinnedOut(frame: Frame): Uint32Array {
  const colours = new Uint32Array(Math.floor(frame.pixels.length / STRIDE));
  for (let place = 0; place < colours.length; place++) colours[place] = colourAt(frame, place * STRIDE);
  return colours;
}

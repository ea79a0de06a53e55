import { colourAt, type Frame, type FrameWatcher } from '../../emulator/frame.js';

/** The step between sampled pixels. It shares no factor with a screen's width or a dither's period. */
const STRIDE = 7;
const BYTES_PER_SAMPLE = 4;
/** Two recordings count as different once `snapshots` of the latest `among` pairs of snapshots differ. */
const THRESHOLD = { snapshots: 4, among: 8 };
const MIN_PIXELS = 3;
/** A small shift in time changes less than this share of the moving pixels, or of the sound. */
const MIN_SHARE = 0.3;
/** A smaller difference in a snapshot's `sound` cannot be heard. */
const MIN_SOUND = 20_000;

/** A summary of a quarter of a second of a recording. */
interface Snapshot {
  /** The colours of a sample of its last frame's pixels. */
  colours: Uint32Array;
  /** The sum of the differences between audio samples, which grows with both loudness and pitch. */
  sound: number;
}

export class Snapshotter implements FrameWatcher {
  private colours: Uint32Array = new Uint32Array();
  private changed: Frame | null = null;
  private variation = 0;
  private level = 0;

  constructor(private readonly onSnapshot: (snapshot: Snapshot) => void) {}

  frame(frame: Frame): void {
    this.changed = frame;
  }

  sound(samples: Buffer): void {
    for (let at = 0; at < samples.length; at += BYTES_PER_SAMPLE) {
      const level = samples.readInt16LE(at) + samples.readInt16LE(at + 2);
      this.variation += Math.abs(level - this.level);
      this.level = level;
    }
  }

  tick(): void {
    if (this.changed) this.colours = sampleColours(this.changed);
    this.onSnapshot({ colours: this.colours, sound: this.variation });
    this.changed = null;
    this.variation = 0;
  }
}

export interface Difference {
  in: 'picture' | 'sound';
  /** Seconds into the clip at which it was clear. */
  time: number;
}

/**
 * Compares two recordings as they are made. Any change to a file shifts a saver's timing a little, so frames
 * cannot be compared exactly: only a difference that a viewer would notice counts.
 */
export class Comparison {
  difference: Difference | null = null;
  private readonly waiting: [Snapshot[], Snapshot[]] = [[], []];
  private readonly results: Record<Difference['in'], boolean>[] = [];
  private previous: [Snapshot, Snapshot] | undefined;

  add(side: 0 | 1, snapshot: Snapshot): void {
    const { waiting, results } = this;
    waiting[side].push(snapshot);
    if (this.difference || waiting.some(({ length }) => length === 0)) return;
    const current: [Snapshot, Snapshot] = [waiting[0].shift()!, waiting[1].shift()!];
    results.push({
      picture: looksDifferent(current, this.previous ?? current),
      sound: soundsDifferent(current),
    });
    this.previous = current;
    const latest = results.slice(-THRESHOLD.among);
    const kind = (['picture', 'sound'] as const).find(
      (each) => latest.filter((result) => result[each]).length >= THRESHOLD.snapshots,
    );
    if (kind) this.difference = { in: kind, time: (results.length - 1) / 4 };
  }
}

/** True if the two pictures differ in pixels that did not move in either, or in many of the moving pixels. */
function looksDifferent(current: Snapshot[], previous: Snapshot[]): boolean {
  const [a, b, oldA, oldB] = [...current, ...previous].map(({ colours }) => colours);
  let [different, differentAndStill, moving] = [0, 0, 0];
  for (let index = 0; index < a!.length; index++) {
    const moves = a![index] !== oldA![index] || b![index] !== oldB![index];
    if (moves) moving++;
    if (a![index] === b![index]) continue;
    different++;
    if (!moves) differentAndStill++;
  }
  return differentAndStill >= MIN_PIXELS || different >= Math.max(MIN_PIXELS, MIN_SHARE * moving);
}

function soundsDifferent([a, b]: [Snapshot, Snapshot]): boolean {
  return Math.abs(a.sound - b.sound) > MIN_SHARE * Math.max(a.sound, b.sound) + MIN_SOUND;
}

function sampleColours(frame: Frame): Uint32Array {
  const colours = new Uint32Array(Math.floor(frame.pixels.length / STRIDE));
  for (let index = 0; index < colours.length; index++) colours[index] = colourAt(frame, index * STRIDE);
  return colours;
}

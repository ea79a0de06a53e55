/** A picture on the emulated screen. The object and its buffers are reused: copy what you keep. */
export interface Frame {
  /** Seconds since the clip's first frame; 0 for every picture before the clip. */
  time: number;
  /** Emulated milliseconds since power-on. */
  uptime: number;
  width: number;
  height: number;
  /** Whether the card is in a text mode, as at a DOS prompt. */
  text: boolean;
  /** Row by row: indices into `palette`, or in modes of more than 256 colours each pixel's 0xRRGGBB. */
  pixels: Uint8Array | Uint32Array;
  /** 256 colours as 0xRRGGBB, or null when `pixels` holds colours. */
  palette: Uint32Array | null;
  /** 1 for each row that may look different from the picture before, also through the palette. */
  changedRows: Uint8Array;
  /** The same changes in more detail. Each span is three numbers: row, first column and length. */
  spans: Uint16Array;
}

export interface SaverStart {
  /** As the guest named it, such as `C:\WINDOWS\SSSTARS.SCR`. */
  path: string;
  /** Emulated milliseconds since power-on. */
  uptime: number;
}

/** Thrown by a watcher that needs no more of a recording. */
export class StopRecording extends Error {}

/** Observes a recording as it is made. A method that throws ends the recording with that error. */
export interface FrameWatcher {
  /** Each frame of the clip whose colours differ from the one before. The first has every row changed. */
  frame?(frame: Frame): void;
  /** The clip's samples as they come, if it has sound. */
  sound?(samples: Buffer): void;
  /** Four times a second of the clip, whether or not the picture moves, with the seconds so far. */
  tick?(time: number): void;
  /** The screen before the clip starts: at most four pictures a second, and only when it has changed. */
  frameBeforeClip?(frame: Frame): void;
  /** Four times a second before the clip starts, with the emulated milliseconds since power-on. */
  waiting?(uptime: number): void;
  /** The guest has opened its first `.SCR` file, or the unit's cue. `desktop` was on screen just then. */
  saverStarted?(start: SaverStart, desktop: Frame): void;
  /** Every file that the guest opens, with the emulated milliseconds since power-on. */
  opened?(path: string, uptime: number): void;
  /**
   * The guest has tried to open, run or find a file. A path that was missing is not reported again, and only
   * the first 1,000 such paths are.
   */
  lookedUp?(path: string, found: boolean, uptime: number): void;
  /** The recording has ended by itself, after this many seconds. */
  end?(seconds: number): void;
}

/** The colour, as 0xRRGGBB, of the pixel at `row * width + column`. */
export function colourAt(frame: Frame, index: number): number {
  const value = frame.pixels[index]!;
  return frame.palette ? frame.palette[value]! : value;
}

/** A copy that outlives the call in which the frame was passed. */
export function copyFrame(frame: Frame): Frame {
  return {
    ...frame,
    pixels: frame.pixels.slice(),
    palette: frame.palette?.slice() ?? null,
    changedRows: frame.changedRows.slice(),
    spans: frame.spans.slice(),
  };
}

/** Three bytes a pixel: red, green, blue. */
export function frameToRgb(frame: Frame): Buffer {
  const rgb = Buffer.allocUnsafe(frame.pixels.length * 3);
  for (let index = 0; index < frame.pixels.length; index++) {
    const colour = colourAt(frame, index);
    rgb[index * 3] = colour >> 16;
    rgb[index * 3 + 1] = colour >> 8;
    rgb[index * 3 + 2] = colour;
  }
  return rgb;
}

/** Frames are numbered at this rate, whatever the video mode's own. */
export const FRAME_RATE = 60;

/** Sound is 16-bit little-endian stereo at this rate. */
export const SAMPLE_RATE = 44_100;

/** The emulator sends sound in batches, so sound arrives up to 0.1 s after its frames. */
export const MAX_SOUND_LAG = 0.1;

/** Takes a recording as it is made. The emulator waits for each promise, and then reuses the buffers. */
export interface Sink {
  /** `message` is what the emulator sent for this frame. */
  frame(frame: Frame, message: Buffer): Promise<void> | void;
  sound?(samples: Buffer): Promise<void> | void;
  /** Every frame before `time`, in seconds of the clip, has been delivered. */
  tick(time: number): Promise<void> | void;
}

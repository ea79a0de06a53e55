import { FRAME_RATE } from '../../emulator/frame.js';

/** Some players and sites mishandle longer frames, so a still picture is repeated this often. */
const MAX_FRAME_LENGTH = FRAME_RATE / 2;

/** Takes a raw picture, which it was given beforehand, at the frames in which it has changed. */
export interface FrameWriter {
  /** Whether it takes the changes as this frame. Otherwise they wait for a later one. */
  admit?(number: number): boolean;
  /** `changes` has the spans of all that changed since they were last taken. With none, it repeats a frame. */
  write(number: number, changes: Uint16Array[]): Promise<void>;
  finish(): Promise<void>;
  /** Stops its programs, and removes what it wrote. */
  discard(): Promise<void>;
}

/** Decides which sixtieths of a second get a frame. */
export class Timeline {
  private changes: Uint16Array[] = [];
  private next = 0;
  private lastWritten = 0;

  /** At a `constantRate`, all of them do. */
  constructor(
    private readonly writer: FrameWriter,
    private readonly constantRate = false,
  ) {}

  /** Notes a change to the picture. It shows in the first frame that is yet to be written. */
  change(spans: Uint16Array): void {
    if (spans.length > 0) this.changes.push(spans);
  }

  /** Writes the frames before this one. Call it before the picture changes. */
  async advanceTo(number: number, { force = false } = {}): Promise<void> {
    for (; this.next < number; this.next++) {
      const isNew = this.changes.length > 0 && (this.writer.admit?.(this.next) ?? true);
      const isOverdue = force || this.constantRate || this.next - this.lastWritten >= MAX_FRAME_LENGTH;
      if (!isNew && !isOverdue) continue;
      this.lastWritten = this.next;
      await this.writer.write(this.next, isNew ? this.changes.splice(0) : []);
    }
  }

  /** Completes a file of so many sixtieths. A frame's length is the time until the next, so the last needs one. */
  async finish(length: number): Promise<void> {
    await this.advanceTo(length - 1);
    await this.advanceTo(length, { force: true });
    await this.writer.finish();
  }
}

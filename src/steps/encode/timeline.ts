import { FRAME_RATE } from '../../emulator/frame.js';

/** Some players and sites mishandle long frames, so a still picture is repeated every half second. */
const MAX_FRAME_LENGTH = FRAME_RATE / 2;

/**
 * Writes frames of a raw picture. The writer is given the picture's buffer when it is created, and reads it at each
 * `write`.
 */
export interface FrameWriter {
  /** Whether the writer accepts a changed picture as this frame. If not, the changes wait for a later frame. */
  admit?(number: number): boolean;
  /**
   * `changes` has the spans that have changed since they were last written. If it is empty, the previous frame is
   * repeated.
   */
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

  /** With `constantRate`, every sixtieth of a second gets a frame. */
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

  /**
   * Completes a file of `length` sixtieths of a second. A frame lasts until the next one, so a final frame is written
   * to mark the end.
   */
  async finish(length: number): Promise<void> {
    await this.advanceTo(length - 1);
    await this.advanceTo(length, { force: true });
    await this.writer.finish();
  }
}

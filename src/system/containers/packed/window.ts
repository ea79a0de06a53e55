export const WINDOW_BYTES = 4096;
const BLANK = 0x20;

/** Output that can repeat its last 4096 bytes. Before its start lie blanks. It takes no more than `maxBytes` bytes. */
export class Window {
  length = 0;
  private readonly buffer: Buffer;

  constructor(maxBytes: number) {
    this.buffer = Buffer.allocUnsafe(maxBytes);
  }

  get full(): boolean {
    return this.length === this.buffer.length;
  }

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  put(byte: number): void {
    if (!this.full) this.buffer[this.length++] = byte;
  }

  repeat(back: number, count: number): void {
    const distance = back & (WINDOW_BYTES - 1) || WINDOW_BYTES;
    for (let i = 0; i < count; i++) this.put(this.buffer[this.length - distance] ?? BLANK);
  }
}

import { type Frame, FRAME_RATE } from './frame.js';
import { invalidStream, padded } from './messages.js';

const PICTURE_HEADER = 20;

/** The emulated screen, kept up to date from the stream's picture messages. */
export class Screen implements Frame {
  time = 0;
  uptime = 0;
  width = 0;
  height = 0;
  text = true;
  pixels: Uint8Array | Uint32Array = new Uint8Array();
  palette: Uint32Array | null = null;
  changedRows = new Uint8Array();
  spans: Uint16Array = new Uint16Array();
  private bytes: Uint8Array = new Uint8Array();

  apply(body: Buffer): void {
    this.uptime = body.readUInt32LE(0);
    this.time = body.readUInt32LE(4) / FRAME_RATE;
    const depth = body.readUInt8(12);
    this.resize(body.readUInt16LE(8), body.readUInt16LE(10), depth);
    this.text = body.readUInt8(13) === 1;
    const colours = body.readUInt16LE(14);
    const start = body.byteOffset + PICTURE_HEADER;
    if (colours) this.palette?.set(new Uint32Array(body.buffer, start, colours));
    const spans = new Uint16Array(body.buffer, start + colours * 4, body.readUInt32LE(16) * 3);
    this.spans = spans.slice();

    const { bytes, width, changedRows } = this;
    changedRows.fill(0);
    let from = PICTURE_HEADER + colours * 4 + padded(spans.byteLength);
    for (let i = 0; i < spans.length; i += 3) {
      let to = (spans[i]! * width + spans[i + 1]!) * depth;
      const end = from + spans[i + 2]! * depth;
      changedRows[spans[i]!] = 1;
      // A call costs more than copying a short run by hand.
      if (end - from > 64) from += body.copy(bytes, to, from, end);
      while (from < end) bytes[to++] = body[from++]!;
    }
    if (from !== body.length) throw invalidStream();
  }

  private resize(width: number, height: number, depth: number): void {
    const same = width === this.width && height === this.height && depth === this.pixels.BYTES_PER_ELEMENT;
    if (same) return;
    this.width = width;
    this.height = height;
    this.pixels = depth === 1 ? new Uint8Array(width * height) : new Uint32Array(width * height);
    this.bytes = new Uint8Array(this.pixels.buffer);
    this.palette = depth === 1 ? new Uint32Array(256) : null;
    this.changedRows = new Uint8Array(height);
  }
}

import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Frame, FRAME_RATE, type Sink } from '../../emulator/frame.js';
import { MessageReader, padded, toMessage } from '../../emulator/messages.js';
import { Screen } from '../../emulator/screen.js';
import { codeOf, diskFull } from '../../system/errors.js';
import { everyRow } from './canvas.js';

const CHUNK = 1 << 18;

/** Keeps what a sink was given, in a file without a name, so that another sink can be given the same. */
export class Spool implements Sink {
  private file: number | undefined;
  private pending: Buffer[] = [];
  private pendingBytes = 0;
  private pictured = false;

  constructor(private readonly folder: string) {}

  async frame(frame: Frame, message: Buffer): Promise<void> {
    // A message holds only what has changed, and the time in the recording, not in the clip.
    const body = this.pictured ? Buffer.from(message) : wholeMessage(frame);
    body.writeUInt32LE(Math.round(frame.time * FRAME_RATE), 4);
    this.pictured = true;
    this.add('F', body);
  }

  async sound(samples: Buffer): Promise<void> {
    this.add('S', samples);
  }

  async tick(time: number): Promise<void> {
    this.add('T', Buffer.from(Float64Array.of(time).buffer));
  }

  async play(sink: Sink): Promise<void> {
    const file = this.flush();
    const reader = new MessageReader();
    const screen = new Screen();
    const chunk = Buffer.allocUnsafe(CHUNK);
    for (let at = 0, length; (length = readSync(file, chunk, 0, CHUNK, at)) > 0; at += length) {
      for (const { letter, body } of reader.read(chunk.subarray(0, length))) {
        if (letter === 'S') await sink.sound(body);
        else if (letter === 'T') await sink.tick(body.readDoubleLE());
        else {
          screen.apply(body);
          await sink.frame(screen, body);
        }
      }
    }
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private add(letter: string, body: Buffer): void {
    this.pending.push(toMessage(letter, body));
    this.pendingBytes += body.length;
    if (this.pendingBytes >= CHUNK) this.flush();
  }

  private flush(): number {
    return orDiskFull(this.folder, () => {
      if (this.file === undefined) {
        const path = join(this.folder, `${process.pid}.spool`);
        this.file = openSync(path, 'wx+');
        unlinkSync(path);
      }
      writeFileSync(this.file, Buffer.concat(this.pending.splice(0)));
      this.pendingBytes = 0;
      return this.file;
    });
  }
}

export function orDiskFull<T>(folder: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    throw codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT' ? diskFull(folder) : error;
  }
}

/** The frame as if all of it had just changed. */
export function wholeFrame(frame: Frame): Frame {
  const { width, height } = frame;
  return { ...frame, spans: everyRow({ width, height }), changedRows: new Uint8Array(height).fill(1) };
}

/** What the emulator would send for a first frame. patches/dotscr/stream.h has the format. */
function wholeMessage({ width, height, text, pixels, palette }: Frame): Buffer {
  const mode = pixels.BYTES_PER_ELEMENT | (Number(text) << 8);
  const header = Uint16Array.of(0, 0, 0, 0, width, height, mode, palette?.length ?? 0, height, 0);
  const spans = new Uint16Array(padded(height * 6) / 2);
  spans.set(everyRow({ width, height }));
  const parts = [header, palette ?? new Uint32Array(), spans, pixels];
  return Buffer.concat(parts.map((part) => Buffer.from(part.buffer, part.byteOffset, part.byteLength)));
}

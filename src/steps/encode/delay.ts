import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame, Sink } from '../../emulator/frame.js';
import { MessageReader, toMessage } from '../../emulator/messages.js';
import { Screen } from '../../emulator/screen.js';
import { orDiskFull } from '../../system/errors.js';

const CHUNK = 1 << 18;

/**
 * Buffers the part of a recording that cannot be encoded yet. That can be hundreds of megabytes, so it goes into an
 * unlinked temporary file.
 */
export class Delay implements Sink {
  private file: number | undefined;
  private pending: Buffer[] = [];
  private pendingBytes = 0;

  constructor(private readonly folder: string) {}

  /** A message holds only what has changed, so this needs every frame from the recording's first. */
  frame(_: Frame, message: Buffer): void {
    this.add('F', message);
  }

  sound(samples: Buffer): void {
    this.add('S', samples);
  }

  tick(time: number): void {
    this.add('T', Buffer.from(Float64Array.of(time).buffer));
  }

  async play(sink: Sink): Promise<void> {
    const file = this.flush();
    const reader = new MessageReader();
    const screen = new Screen();
    const chunk = Buffer.allocUnsafe(CHUNK);
    for (let at = 0, length; (length = readSync(file, chunk, 0, CHUNK, at)) > 0; at += length) {
      for (const { letter, body } of reader.read(chunk.subarray(0, length))) {
        if (letter === 'S') await sink.sound?.(body);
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
        const path = join(this.folder, `${process.pid}.delayed`);
        this.file = openSync(path, 'wx+');
        unlinkSync(path);
      }
      writeFileSync(this.file, Buffer.concat(this.pending.splice(0)));
      this.pendingBytes = 0;
      return this.file;
    });
  }
}

import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { type Frame, FRAME_RATE } from '../../emulator/frame.js';

export const DIGEST_VERSION = 2;

/** How many pixels share one checksum. For each frame, only the blocks that have changed are summed again. */
const BLOCK = 32;
const WEIGHTS = Int32Array.from({ length: BLOCK }, (_, place) => scramble(place) | 1);

export interface Digest {
  version: number;
  frames: string;
  sound: string;
}

/**
 * Hashes a recording. Version 2 depends on the samples and on each distinct picture's time, size and colours.
 * Version 1 hashes the emulator's messages instead. Both detect accidental differences, not deliberate ones.
 * Neither may change, because stored runs are compared with them.
 */
export class Digester {
  private readonly frames = createHash('sha256');
  private readonly samples = createHash('sha256');
  private readonly colours = new Int32Array(256);
  private sums = new Int32Array();
  private last = '';

  constructor(private readonly version: number) {}

  frame(frame: Frame, message: Buffer): void {
    if (this.version === 1)
      return void this.frames.update(`${message.length} ${crc32(message.subarray(4))}\n`);
    const picture = `${frame.width}x${frame.height} ${crc32(this.sumBlocks(frame))}\n`;
    if (picture !== this.last) this.frames.update(`${Math.round(frame.time * FRAME_RATE)} ${picture}`);
    this.last = picture;
  }

  sound(samples: Buffer): void {
    this.samples.update(samples);
  }

  result(): Digest {
    return { version: this.version, frames: this.frames.digest('hex'), sound: this.samples.digest('hex') };
  }

  private sumBlocks({ width, pixels, palette, spans }: Frame): Uint8Array {
    const count = Math.ceil(pixels.length / BLOCK);
    if (this.sums.length !== count) this.sums = new Int32Array(count);
    const { sums, colours } = this;
    for (let index = 0; palette && index < 256; index++) colours[index] = scramble(palette[index]!);
    for (let i = 0, done = -1; i < spans.length; i += 3) {
      const first = spans[i]! * width + spans[i + 1]!;
      for (let block = (first / BLOCK) | 0; block * BLOCK < first + spans[i + 2]!; block++) {
        if (block !== done) sums[(done = block)] = sumBlock(pixels, palette && colours, block * BLOCK);
      }
    }
    return new Uint8Array(sums.buffer);
  }
}

function sumBlock(pixels: Frame['pixels'], colours: Int32Array | null, first: number): number {
  let sum = 0;
  for (let place = 0, end = Math.min(BLOCK, pixels.length - first); place < end; place++) {
    const pixel = pixels[first + place]!;
    sum = (sum + Math.imul(colours ? colours[pixel]! : scramble(pixel), WEIGHTS[place]!)) | 0;
  }
  return sum;
}

function scramble(value: number): number {
  const mixed = Math.imul(value + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
}

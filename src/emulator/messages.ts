import { Failure } from '../system/errors.js';

/** One message of the emulator's stream, whose format is in patches/dotscr/stream.h. */
export interface StreamMessage {
  letter: string;
  /** Valid until the next message is asked for. */
  body: Buffer;
}

const HEADER = 8;
/** The largest message, a whole 1280x1024 screen in true colour, takes a little over 5 MB. */
const CAPACITY = 8 << 20;

/** Cuts the chunks of a stream into messages. Bodies start at multiples of four, as typed arrays need. */
export class MessageReader {
  private readonly buffer = Buffer.allocUnsafeSlow(2 * CAPACITY);
  private filled = 0;

  *read(chunk: Buffer): Generator<StreamMessage> {
    this.filled += chunk.copy(this.buffer, this.filled);
    let at = 0;
    while (this.filled - at >= HEADER) {
      const letter = this.buffer.readUInt32LE(at);
      const length = this.buffer.readUInt32LE(at + 4);
      if (letter > 0x7f || length > CAPACITY) throw invalidStream();
      const next = at + HEADER + padded(length);
      if (next > this.filled) break;
      yield {
        letter: String.fromCharCode(letter),
        body: this.buffer.subarray(at + HEADER, at + HEADER + length),
      };
      at = next;
    }
    if (at > 0) this.buffer.copyWithin(0, at, this.filled);
    this.filled -= at;
  }
}

/** Encodes a message in the format that `MessageReader` reads. */
export function toMessage(letter: string, body: Buffer): Buffer {
  const bytes = Buffer.alloc(HEADER + padded(body.length));
  bytes.writeUInt32LE(letter.charCodeAt(0), 0);
  bytes.writeUInt32LE(body.length, 4);
  body.copy(bytes, HEADER);
  return bytes;
}

export function padded(length: number): number {
  return (length + 3) & ~3;
}

export function invalidStream(): Failure {
  return new Failure(
    'DOSBox\'s output is not a dotscr stream. Remove any [paths] dosbox and run "dotscr setup --force".',
  );
}

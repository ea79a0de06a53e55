import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import yauzl, { type ZipFile } from 'yauzl';

const END_SIGNATURE = Buffer.from('PK\x05\x06', 'latin1');
const END_BYTES = 22;
const MAX_TAIL_BYTES = END_BYTES + 0xffff;

/** A zip on disk. It gives yauzl synchronous reads, since a directory takes two small ones per entry. */
export class ZipOnDisk extends yauzl.RandomAccessReader {
  readonly descriptor: number;

  constructor(path: string) {
    super();
    this.descriptor = openSync(path, 'r');
  }

  directory(): Promise<ZipFile> {
    return yauzl.fromRandomAccessReaderPromise(this, this.length(), {
      autoClose: false,
      decodeStrings: false,
    });
  }

  bytes(position: number, length: number): Buffer {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, readSync(this.descriptor, buffer, 0, length, position));
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    callback: (error: Error | null, bytesRead?: number) => void,
  ): void {
    try {
      process.nextTick(callback, null, readSync(this.descriptor, buffer, offset, length, position));
    } catch (error) {
      process.nextTick(callback, error);
    }
  }

  release(): void {
    closeSync(this.descriptor);
  }

  /** Without the padding that XMODEM added to a download, which yauzl refuses. */
  private length(): number {
    const { size } = fstatSync(this.descriptor);
    const start = Math.max(0, size - MAX_TAIL_BYTES);
    const tail = this.bytes(start, size - start);
    const end = tail.lastIndexOf(END_SIGNATURE);
    if (end < 0 || end + END_BYTES > tail.length) return size;
    return Math.min(size, start + end + END_BYTES + tail.readUInt16LE(end + 20));
  }
}

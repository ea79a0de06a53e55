import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs';

const BLOCK = 1 << 16;
const ZEROS = Buffer.alloc(BLOCK);

/** Writes what `fill` passes on to a new file, and returns its length. A disk image's free space becomes holes. */
export async function spool(
  file: string,
  fill: (write: (chunk: Buffer) => void) => Promise<void>,
): Promise<number> {
  const descriptor = openSync(file, 'wx');
  let length = 0;
  try {
    await fill((chunk) => {
      for (let at = 0; at < chunk.length; at += BLOCK) {
        const block = chunk.subarray(at, at + BLOCK);
        let done = block.equals(ZEROS.subarray(0, block.length)) ? block.length : 0;
        while (done < block.length) done += writeSync(descriptor, block, done, undefined, length + done);
        length += block.length;
      }
    });
    ftruncateSync(descriptor, length);
    return length;
  } finally {
    closeSync(descriptor);
  }
}

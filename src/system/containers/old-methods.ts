import type { Entry } from 'yauzl';

/** The compression methods that zlib lacks and Info-ZIP's unzip has. */
const BY_UNZIP: Record<number, string> = { 1: 'shrink', 6: 'implode', 9: 'deflate64', 12: 'bzip2' };

export function checkMethod({ compressionMethod: method }: Entry, name: string): void {
  if (method === 0 || method === 8 || method in BY_UNZIP) return;
  const advice =
    method <= 5
      ? 'the "reduce" method of PKZIP 0.9; unpack it with PKUNZIP in DOSBox'
      : `method ${method}, which dotscr cannot read; unpack it with 7-Zip`;
  throw new Error(`${JSON.stringify(name)} is compressed by ${advice} and zip the files again`);
}

/**
 * The content of every entry, in the zip's order. unzip only prints them, so no name in the zip reaches the
 * disk through it. It gets the zip as its input, because it would take `[` in a path for a wildcard.
 */
export async function unzipAll(
  descriptor: number,
  entries: Entry[],
  signal: AbortSignal = new AbortController().signal,
): Promise<Map<Entry, Buffer>> {
  // Few zips need this, and loading it would slow every command that reads one.
  const { findProgram, runChild } = await import('../child.js');
  if (!findProgram('unzip')) {
    const method = entries.map(({ compressionMethod }) => BY_UNZIP[compressionMethod]).find(Boolean);
    throw new Error(
      `its "${method}" compression needs the program unzip; as root, run: apt-get install unzip`,
    );
  }
  const chunks: Buffer[] = [];
  let left = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  const onData = (chunk: Buffer): void => {
    if ((left -= chunk.length) < 0) throw new Error('it holds more data than it lists; copy it again');
    chunks.push(chunk);
  };
  // Its exit code also reports harmless things, such as backslashes. The caller checks each entry's CRC.
  await runChild('unzip', ['-p', '/dev/stdin'], { input: descriptor, signal, minutes: 2, onData });
  const output = Buffer.concat(chunks);
  let at = 0;
  return new Map(entries.map((entry) => [entry, output.subarray(at, (at += entry.uncompressedSize))]));
}

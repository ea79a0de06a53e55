import type { Entry } from 'yauzl';
import { childEnvironment } from '../child-environment.js';

/** The compression methods that zlib lacks and Info-ZIP's unzip has. */
const BY_UNZIP: Record<number, string> = { 1: 'shrink', 6: 'implode', 9: 'deflate64', 12: 'bzip2' };
const TIMEOUT_MS = 120_000;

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
  signal?: AbortSignal,
): Promise<Map<Entry, Buffer>> {
  const { execa } = await import('execa');
  const result = await execa('unzip', ['-p', '/dev/stdin'], {
    // execa's types know only the descriptors up to 9.
    stdin: descriptor as 0,
    env: childEnvironment(),
    extendEnv: false,
    encoding: 'buffer',
    stripFinalNewline: false,
    maxBuffer: entries.reduce((sum, entry) => sum + entry.uncompressedSize, 4096),
    timeout: TIMEOUT_MS,
    cancelSignal: signal,
    reject: false,
  });
  signal?.throwIfAborted();
  if (result.code === 'ENOENT') {
    const method = entries.map(({ compressionMethod }) => BY_UNZIP[compressionMethod]).find(Boolean);
    throw new Error(
      `its "${method}" compression needs the program unzip; as root, run: apt-get install unzip`,
    );
  }
  // Its exit code also tells of harmless things, such as backslashes. The caller checks each entry's CRC.
  const output = Buffer.from(result.stdout.buffer, result.stdout.byteOffset, result.stdout.length);
  let at = 0;
  return new Map(entries.map((entry) => [entry, output.subarray(at, (at += entry.uncompressedSize))]));
}

import {
  type ContainerFile,
  type ReaderCommand,
  damaged,
  ENCRYPTED,
  listingFrom,
  pipeFrom,
  type Reader,
} from './reader.js';

/** What `lsar -j` prints. A flag is 1 or absent. */
interface Listing {
  lsarError?: number;
  lsarContents: {
    XADFileName: string;
    XADFileSize?: number;
    XADLastModificationDate?: string;
    XADIsDirectory?: number;
    XADIsLink?: number;
    XADIsEncrypted?: number;
    XADIsCorrupted?: number;
  }[];
}

/** For RAR, which Debian's 7-Zip lacks because its decoder's licence is not free. unar's is. */
export const unar: Reader = {
  async list(archive) {
    const { ok, stdout, output } = await listingFrom(command('lsar', ['-j'], archive));
    if (/requires a password/.test(output)) throw new Error(`it ${ENCRYPTED}`);
    const listing = ok ? (JSON.parse(stdout.toString()) as Listing) : undefined;
    if (!listing || listing.lsarError) throw new Error(damaged(archive.format));
    const entries = listing.lsarContents.map((entry) => {
      const name = entry.XADFileName;
      if (entry.XADIsEncrypted) throw new Error(`${JSON.stringify(name)} ${ENCRYPTED}`);
      if (entry.XADIsCorrupted) {
        throw new Error(
          `it is one part of a set, and the part with the rest of ${JSON.stringify(name)} is missing`,
        );
      }
      const kind = entry.XADIsDirectory ? 'folder' : entry.XADIsLink ? 'link' : 'file';
      const size = kind === 'file' ? (entry.XADFileSize ?? 0) : 0;
      return { name, kind, size, modified: entry.XADLastModificationDate } as const;
    });
    return { entries };
  },

  async print(archive, write) {
    const { ok } = await pipeFrom(command('unar', ['-q', '-o', '-'], archive), write);
    if (!ok) throw new Error(damaged(archive.format));
  },
};

function command(program: string, switches: string[], { file, signal }: ContainerFile): ReaderCommand {
  return {
    programs: [program],
    debianPackage: 'unar',
    args: [...switches, '-nr', '-e', 'ibm437', file],
    signal,
  };
}

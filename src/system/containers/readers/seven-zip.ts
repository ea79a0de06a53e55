import { decodeName } from '../paths.js';
import {
  type ContainerFile,
  type ReaderCommand,
  damaged,
  ENCRYPTED,
  type ListedEntry,
  listingFrom,
  pipeFrom,
  type Reader,
} from './reader.js';

/** A block of 7-Zip's listing, such as `{ Path: 'A.SCR', Size: '9' }`. */
type ListingFields = Record<string, string | undefined>;

/** A disk is judged by its files alone, since a floppy's image often lacks the free space at its end. */
export const sevenZip: Reader = {
  async list(archive) {
    const { ok, stdout, output } = await listingFrom(command(['l', '-slt'], archive));
    const [head = '', ...body] = stdout.toString('latin1').split('\n----------\n');
    const own = fieldsOf(head.split('\n--\n').at(-1) ?? '');
    const blocks = body
      .join('\n\n')
      .split('\n\n')
      .map(fieldsOf)
      .filter((fields) => 'Size' in fields);

    const encrypted = blocks.find((fields) => fields.Encrypted === '+');
    if (encrypted) throw new Error(`${JSON.stringify(encrypted.Path)} ${ENCRYPTED}`);
    if (/Wrong password/.test(output)) throw new Error(`it ${ENCRYPTED}`);
    const volume = /(?:Missing volume ?|Can't open volume): (.+)/.exec(head)?.[1];
    if (volume) throw new Error(`it is one part of a set, and ${JSON.stringify(volume)} is missing`);
    if (
      archive.format === 'arj' &&
      blocks.some((fields) => [fields['Split Before'], fields['Split After']].includes('+'))
    ) {
      throw new Error('it is one part of a set, which 7-Zip cannot join; unpack the set with "arj x -v"');
    }
    // LHark uses the name of LHA's method for one of its own, and signs its headers with a space.
    if (blocks.some((fields) => fields.Method === '-lh7-' && fields['Host OS'] === '32')) {
      throw new Error(
        'it was packed by LHark, whose -lh7- method is not supported; unpack it with LHark or Lhasa 0.4, and import the folder',
      );
    }
    const isDisk = archive.format === 'disk';
    if (!isDisk && /Unexpected end/.test(head + output)) throw new Error('it is truncated; copy it again');
    if (!ok && !(isDisk && blocks.length > 0)) throw new Error(damaged(archive.format));
    return { entries: blocks.map((fields) => entryOf(fields, own)), label: own.Label };
  },

  async print(archive, write) {
    const { ok, output } = await pipeFrom(command(['x', '-so'], archive), write);
    const [, fault, name] = /^ERROR: (.+?) : (.+)/m.exec(output) ?? [];
    if (fault === 'Unsupported Method') {
      // Lhasa knows nearly all of LZH's rare methods.
      const programs = `${archive.format === 'lzh' ? '"lhasa x" or ' : ''}the program that made it`;
      throw new Error(
        `${JSON.stringify(name)} in it is packed by a method that is not supported; unpack it with ${programs}, and import the folder`,
      );
    }
    if (name) throw new Error(`${JSON.stringify(name)} in it is damaged; copy it again`);
    if (!ok && archive.format !== 'disk') throw new Error(damaged(archive.format));
  },
};

/** Without a format, 7-Zip opens a disk's partitions as well. `-p-` keeps it from asking for a password. */
function command(verb: string[], { file, format, signal }: ContainerFile): ReaderCommand {
  const args = [...verb, ...(format === 'disk' ? [] : [`-t${format}`]), '-p-', '-spd', '--', file];
  return { programs: ['7zz', '7z'], debianPackage: '7zip', args, signal };
}

/** 7-Zip passes on the bytes of a name that is not UTF-8. */
function fieldsOf(block: string): ListingFields {
  const lines = [...block.matchAll(/^([A-Z][\w ]*) = ([^\n]*)/gm)];
  return Object.fromEntries(lines.map(([, key, value]) => [key, decodeName(Buffer.from(value!, 'latin1'))]));
}

function entryOf(fields: ListingFields, own: ListingFields): ListedEntry {
  const { Path: name, Modified: modified, Folder, Attributes = '', Mode = '' } = fields;
  const isFolder = Folder === undefined ? /^[A-Z]*D/.test(Attributes) : Folder === '+';
  if (isFolder) return { name, modified, kind: 'folder', size: 0 };
  const isLink =
    fields['Symbolic Link'] || fields['Hard Link'] || /\bl[r-][w-][x-]/.test(`${Attributes} ${Mode}`);
  const isGap = own.Type === 'MBR' && !fields['File System']?.startsWith('FAT');
  return { name, modified, kind: isLink ? 'link' : isGap ? 'gap' : 'file', size: Number(fields.Size) };
}

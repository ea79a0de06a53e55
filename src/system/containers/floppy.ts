const SECTOR = 512;
/** A short jump to the boot code, and a NOP. */
const JUMP = [0xeb, 0x3c, 0x90];
const SIGNATURE = Buffer.of(0x55, 0xaa);

/** The floppies of DOS 1 have no parameters in their boot sector. The FAT's first byte tells them apart. */
const DOS_1_LAYOUTS: Record<number, { sides: number; trackSectors: number; fatSectors: number }> = {
  0xfe: { sides: 1, trackSectors: 8, fatSectors: 1 },
  0xff: { sides: 2, trackSectors: 8, fatSectors: 1 },
  0xfc: { sides: 1, trackSectors: 9, fatSectors: 2 },
  0xfd: { sides: 2, trackSectors: 9, fatSectors: 2 },
};
const DOS_1_TRACKS = 40;
/** A smaller floppy is sometimes imaged at this size. */
const MAX_DOS_1_BYTES = 360 * 1024;

export function isFatBootSector(sector: Buffer): boolean {
  return [0xe9, 0xeb].includes(sector[0]!) && sector.readUInt16LE(11) === SECTOR && sector[21]! >= 0xf0;
}

/**
 * A boot sector that 7-Zip accepts, for a floppy image that starts with `head`. DOS needs neither the NOP,
 * the parameters nor the signature, so some floppies lack them. Undefined if it is not a floppy or needs no repair.
 */
export function repairedBootSector(head: Buffer): Buffer | undefined {
  const media = head[SECTOR] ?? 0;
  if (media < 0xf0 || head[SECTOR + 1] !== 0xff || head[SECTOR + 2] !== 0xff) return undefined;
  const sector = isFatBootSector(head)
    ? Buffer.from(head.subarray(0, SECTOR))
    : dos1BootSector(media, head.length);
  if (!sector) return undefined;
  if (sector[0] === JUMP[0]) sector[2] = JUMP[2]!;
  sector.set(SIGNATURE, SECTOR - SIGNATURE.length);
  return sector.equals(head.subarray(0, SECTOR)) ? undefined : sector;
}

function dos1BootSector(media: number, imageBytes: number): Buffer | undefined {
  const layout = DOS_1_LAYOUTS[media];
  if (!layout) return undefined;
  const { sides, trackSectors, fatSectors } = layout;
  const sectors = DOS_1_TRACKS * sides * trackSectors;
  if (imageBytes < sectors * SECTOR || imageBytes > MAX_DOS_1_BYTES) return undefined;
  const sector = Buffer.alloc(SECTOR);
  sector.set(JUMP);
  sector.writeUInt16LE(SECTOR, 11);
  sector[13] = sides; // sectors in a cluster
  sector[14] = 1; // sectors before the first FAT
  sector[16] = 2; // copies of the FAT
  sector[17] = sides === 1 ? 64 : 112; // entries in the root folder
  sector.writeUInt16LE(sectors, 19);
  sector[21] = media;
  sector[22] = fatSectors;
  sector[24] = trackSectors;
  sector[26] = sides;
  return sector;
}

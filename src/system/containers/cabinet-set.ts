import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { containerIn } from './formats.js';
import { readRange } from './members.js';

/** The size of a header with the largest reserved area and the longest names. */
const MAX_HEADER_BYTES = 62_000;
const FLAGS = { hasPrevious: 1, hasNext: 2, hasReservedArea: 4 };

interface CabinetHeader {
  setId: number;
  index: number;
  /** The volumes before and after this one, if there are any. */
  neighbours: { name: string; index: number }[];
}

/**
 * Finds the volumes of a multi-part CAB archive, in the folder of `file` or among `otherFiles`, in any letter case.
 * The result maps the name that the headers use for each volume to its path. It is empty for a single-part archive.
 */
export function cabinetSet(file: string, otherFiles: string[]): Map<string, string> {
  const volumes = new Map<string, string>();
  // The loop also visits what it adds.
  const toVisit = new Set([file]);
  for (const volume of toVisit) {
    const header = headerOf(volume);
    if (!header?.neighbours.length) continue;
    const beside = readdirSync(dirname(volume)).map((name) => join(dirname(volume), name));
    for (const { name, index } of header.neighbours) {
      const neighbour = [...beside, ...otherFiles].find((candidate) => {
        const other = basename(candidate).toUpperCase() === name.toUpperCase() && headerOf(candidate);
        return other && other.setId === header.setId && other.index === index;
      });
      if (!neighbour) continue;
      volumes.set(name, neighbour);
      toVisit.add(neighbour);
    }
  }
  return volumes;
}

function headerOf(file: string): CabinetHeader | undefined {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
  const head = readRange(file, 0, MAX_HEADER_BYTES);
  const container = containerIn(head);
  if (container?.format !== 'cab' || container.offset !== 0 || head.length < 40) return undefined;
  const flags = head.readUInt16LE(30);
  const index = head.readUInt16LE(34);
  const namesAt = flags & FLAGS.hasReservedArea ? 40 + head.readUInt16LE(36) : 36;
  // Each volume's file name is followed by the label of its disk.
  const texts = head.toString('latin1', namesAt).split('\0', 4);
  const steps = [...(flags & FLAGS.hasPrevious ? [-1] : []), ...(flags & FLAGS.hasNext ? [1] : [])];
  const neighbours = steps.map((step, i) => ({ name: texts[2 * i] ?? '', index: index + step }));
  return { setId: head.readUInt16LE(32), index, neighbours };
}

import type { Failure } from '../errors.js';
import { cabinetSet } from './cabinet-set.js';
import { type PackedHeader, packedHeader } from './expand.js';
import { type Container, containerIn, type Format, HEAD_BYTES } from './formats.js';
import { MAX_FILE_BYTES, OverLimit, tooLarge, UnpackFailure } from './limits.js';
import { bytesOf, type Contents, filesOf, type Stored } from './members.js';
import type { Opener } from './opener.js';
import { unpackedFiles } from './packed.js';
import { folderOf } from './paths.js';
import { damaged } from './readers.js';

/**
 * A file with such a name should be a container. Some picture formats end in .IMG too, but are not made of
 * sectors.
 */
const ARCHIVE_NAME = /\.(ZIP|7Z|RAR|LZH|LHA|ARJ|CAB)$/;
const DISK_NAME = /\.(IMG|IMA|VFD|VHD|ISO)$/;
/** Opening the first volume of a multi-part RAR archive also reads these. */
const LATER_VOLUME = /\.(R\d\d|PART(?!0*1\.)\d+\.RAR)$/;
const FORMS: Partial<Record<Format, Source['form']>> = { zip: 'zip', disk: 'disk', iso: 'disk' };

/** The files of one folder or container. An archive among them is both a member and a source of its own. */
export interface Source extends Contents {
  /** The path that the owner gave, followed by the names of any nested containers. */
  path: string;
  /** `files` are those that the owner named one by one. */
  form: 'folder' | 'files' | 'zip' | 'archive' | 'disk';
  /** The container itself. */
  file?: Stored;
  /** The members, with each SZDD or KWAJ file unpacked. */
  unpacked: Stored[];
}

/** A source whose packed files have not been identified yet. */
export type BareSource = Omit<Source, 'unpacked'>;
export type SourceFilter = (source: BareSource) => Stored[];

/** A container that could not be read. */
export interface Problem {
  path: string;
  error: Failure;
}

/** Finds and opens the containers in a source, recursively. They are recognised by content, not by name. */
export class SourceWalk {
  readonly sources: Source[] = [];
  /** A container inside another is only left out if it cannot be read; one that the owner named is an error. */
  readonly problems: Problem[] = [];

  constructor(
    private readonly opener: Opener,
    private readonly keepUnopened: SourceFilter = () => [],
  ) {}

  async add(found: BareSource, depth = 0): Promise<void> {
    const unopened = new Set(this.keepUnopened(found));
    const containers = new Map<Stored, Container>();
    const packed = new Map<Stored, PackedHeader>();
    const dropped = new Set<Stored>();
    for (const member of filesOf(found.members)) {
      const head =
        unopened.has(member) || member.size === 0
          ? Buffer.of()
          : await (member.readStart?.(HEAD_BYTES) ?? bytesOf(member, 0, HEAD_BYTES));
      const container = containerIn(head);
      const header = container ? undefined : packedHeader(head);
      if (container) containers.set(member, container);
      else if (!unopened.has(member)) this.checkPlain(found, member, header !== undefined);
      if (header) packed.set(member, header);
      // Archives stay as members, since a saver may need one or be self-extracting. No saver needs a disk image.
      const isWanted = found.form === 'files' ? member.path.endsWith('.SCR') : container?.format !== 'disk';
      if (member.size > MAX_FILE_BYTES || (container && !isWanted)) dropped.add(member);
    }
    const plain = await unpackedFiles(filesOf(found.members), packed, found.path);
    for (const { size } of plain.values()) this.opener.budget.addFile(found.path, size);
    const members = found.members.filter((member) => !dropped.has(member));
    this.sources.push({ ...found, members, unpacked: members.map((member) => plain.get(member) ?? member) });
    await this.openAll(found, containers, depth + 1);
  }

  private async openAll(
    parent: BareSource,
    containers: Map<Stored, Container>,
    depth: number,
  ): Promise<void> {
    for (const member of containers.keys()) this.opener.budget.addContainer(pathOf(parent, member), depth);
    const folders = new Map<string, string>();
    const placed = [];
    for (const [member, container] of containers) {
      const folder = folders.get(folderOf(member.path)) ?? this.opener.folder();
      folders.set(folderOf(member.path), folder);
      placed.push({ member, container, file: await this.opener.place(member, container, folder) });
    }
    const hasFirstVolume = placed.some(
      ({ member }) => member.path.endsWith('.RAR') && !LATER_VOLUME.test(member.path),
    );
    const files = placed.map(({ file }) => file);
    const openedVolumes = new Set<string>();
    for (const { member, container, file } of placed) {
      if (openedVolumes.has(file) || (hasFirstVolume && LATER_VOLUME.test(member.path))) continue;
      const volumes = cabinetSet(file, files);
      for (const volume of volumes.values()) openedVolumes.add(volume);
      const path = pathOf(parent, member);
      try {
        const toOpen = volumes.size > 0 ? this.opener.linkVolumes(file, volumes) : file;
        const contents = await this.opener.open(toOpen, container.format, path);
        const form = FORMS[container.format] ?? 'archive';
        await this.add({ ...contents, path, form, file: member }, depth);
      } catch (error) {
        this.reportProblem(parent, path, error);
      }
    }
  }

  private checkPlain(parent: BareSource, member: Stored, isPacked: boolean): void {
    const path = pathOf(parent, member);
    const refuse = (cause: string): void => this.reportProblem(parent, path, new UnpackFailure(path, cause));
    const isDisk = DISK_NAME.test(member.path) && (parent.form === 'files' || member.size % 512 === 0);
    if (isDisk && !isPacked) refuse(damaged('disk'));
    else if (ARCHIVE_NAME.test(member.path) && !isPacked) refuse('it is damaged, or not what its name says');
    else if (member.size > MAX_FILE_BYTES) refuse(tooLarge(member.spelling));
  }

  private reportProblem(parent: BareSource, path: string, error: unknown): void {
    const isLocal =
      error instanceof UnpackFailure && !(error instanceof OverLimit) && !this.opener.signal.aborted;
    if (!isLocal || parent.form === 'files') throw error;
    this.problems.push({ path, error });
  }
}

function pathOf(parent: BareSource, { place, spelling }: Stored): string {
  return parent.form === 'files' ? String(place?.file) : `${parent.path}/${spelling}`;
}

import { filesOf, type Member } from '../../system/containers/members.js';
import { fileNameOf, folderOf } from '../../system/containers/paths.js';
import type { Source } from '../../system/containers/sources.js';
import { WindowsIni, windowsLines } from '../../windows/ini.js';
import { windowsFolders } from '../../windows/layout.js';
import { LATER_WINDOWS } from './windows/examine.js';

/** Ends the name of a folder that stands for a container, or for a path that the owner named. */
const CONTAINER = '>/';
/** DISK1, DISK2.ZIP and so on are merged into one folder, as the program's installer would merge them. */
const DISK_NUMBER = /(DIS[CK])[ _#-]?\d+(?:\.\w+)?(?=>?\/)/gi;

/** A folder or container, with the files of it that belong in the tree. */
export type TreeSource = Pick<Source, 'path' | 'file'> & { form?: Source['form']; members: Member[] };

/**
 * The whole input as one tree, in which each container is a folder at the place of its file:
 * `VW/REGUTIL.LZH>/VWINT.SCR`. Every folder here has its closing slash.
 */
export class InputTree {
  readonly files: Member[];
  private readonly byPath = new Map<string, Member>();
  private readonly folders = new Map<TreeSource, string>();
  /** The folders in which Windows is installed. */
  private readonly installed: string[];
  /** The installed ones, and any other folder called WINDOWS, such as a payload's. */
  private readonly windows: string[];

  /** A container must come before the containers inside it. */
  constructor(sources: TreeSource[]) {
    for (const source of sources) {
      const folder = this.folderFor(source);
      const isDrive = windowsFolders(source.members).length > 0;
      this.folders.set(source, folder);
      for (const member of usableFiles(source.members)) {
        const own = folder + member.path;
        const wanted = isDrive ? [own] : [own.replace(DISK_NUMBER, '$1'), own];
        const free = wanted.find((each) => !this.byPath.has(each));
        const path = free ?? `${folder}${this.byPath.size}${CONTAINER}${member.path}`;
        this.byPath.set(path, { ...member, path });
      }
    }
    this.files = [...this.byPath.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
    this.installed = windowsFolders(this.files);
    const named = this.files.flatMap(({ path }) => /^.*\/WINDOWS\//.exec(path)?.[0] ?? []);
    this.windows = [...new Set([...this.installed, ...named])];
  }

  /**
   * A member's path in the tree. The source must have an installed Windows, because other sources' paths may be
   * changed.
   */
  pathOf(drive: TreeSource, member: Member): string {
    return this.folders.get(drive) + member.path;
  }

  get(path: string): Member | undefined {
    return this.byPath.get(path);
  }

  /** The files below a folder, with those in its containers. */
  within(folder: string): Member[] {
    return this.files.filter(({ path }) => path.startsWith(folder));
  }

  /** The files below a folder, without those in its containers. */
  below(folder: string): Member[] {
    return this.within(folder).filter(({ path }) => !path.includes(CONTAINER, folder.length));
  }

  isContainer({ path }: Member): boolean {
    const folder = (path + CONTAINER).replace(DISK_NUMBER, '$1');
    return this.files.some((member) => member.path.startsWith(folder));
  }

  inWindows(path: string): boolean {
    return this.windowsBeside(path).some((folder) => path.startsWith(folder));
  }

  /** Whether a path is on a drive with an installed Windows. */
  isOnDrive(path: string): boolean {
    return this.installed.includes(this.windowsFor(path) ?? '');
  }

  /** Whether many programs share a folder: it is WINDOWS, WINDOWS\SYSTEM, or a folder above WINDOWS. */
  isShared(folder: string): boolean {
    return this.windowsBeside(folder).some((each) => folder === `${each}SYSTEM/` || each.startsWith(folder));
  }

  /** The Windows folder that goes with a path: the nearest one on the same drive. */
  windowsFor(path: string): string | undefined {
    return this.windowsBeside(path)
      .filter((folder) => path.startsWith(parentOf(folder)))
      .sort((a, b) => Number(path.startsWith(b)) - Number(path.startsWith(a)) || b.length - a.length)[0];
  }

  /** The folder that most likely was the root of the drive that a path is on. */
  rootFor(path: string): string {
    const windows = this.windowsFor(path);
    return windows === undefined || windows.endsWith(CONTAINER) ? containerOf(path) : parentOf(windows);
  }

  /** Where a program in this folder would find a file that it asks for by name. */
  searchPath(folder: string): string[] {
    const windows = this.windowsFor(folder);
    return [...new Set([...(windows === undefined ? [] : [windows, `${windows}SYSTEM/`]), folder])];
  }

  /** Finds a file that belongs below WINDOWS. If the input has no such folder, it may be in or above the program's. */
  windowsFile(name: string, folder: string): Member | undefined {
    const places = [...this.searchPath(folder), parentOf(folder)];
    const own = this.get((this.windowsFor(folder) ?? folder) + name);
    return own ?? places.map((place) => this.get(place + fileNameOf(name))).find(Boolean);
  }

  /** Reads the INI files among `names`, and returns a function that looks one up. Any other name gives an empty file. */
  async inis(names: readonly string[], folder: string): Promise<(name: string) => WindowsIni> {
    const lines = new Map<string, string[]>();
    for (const name of new Set(names)) {
      const bytes = name.endsWith('.INI') ? await this.windowsFile(name, folder)?.read() : undefined;
      if (bytes) lines.set(name, windowsLines(bytes));
    }
    return (name) => new WindowsIni(lines.get(name) ?? []);
  }

  /** The Windows folders in the same container as a path. */
  private windowsBeside(path: string): string[] {
    return this.windows.filter((folder) => containerOf(folder) === containerOf(path));
  }

  /** Single files on the command line share one folder of the tree. Each folder on the command line gets its own. */
  private folderFor({ path, form, file }: TreeSource): string {
    if (form === 'files') return CONTAINER;
    const own = path.replaceAll('/', '\\') + CONTAINER;
    if (!file) return own;
    const outer = [...this.folders].findLast(
      ([other]) => other.form !== 'files' && path === `${other.path}/${file.spelling}`,
    );
    return outer ? outer[1] + file.path + CONTAINER : CONTAINER + own;
  }
}

/** The libraries and drivers of Windows 95 and NT have the names of those for 3.1, but do not work on it. */
function usableFiles(members: Member[]): Member[] {
  const later = members.flatMap(({ path }) => LATER_WINDOWS.exec(`/${path}`)?.[1] ?? []);
  const isSystem = (path: string): boolean =>
    later.some((folder) => [`${folder}SYSTEM/`, `${folder}SYSTEM32/`].includes(folderOf(`/${path}`)));
  return filesOf(members).filter(({ path }) => path.endsWith('.SCR') || !isSystem(path));
}

export function parentOf(folder: string): string {
  return folderOf(folder.slice(0, -1));
}

/** The innermost container or named folder that a path is in. */
export function containerOf(path: string): string {
  return path.slice(0, path.lastIndexOf(CONTAINER) + CONTAINER.length);
}

/** A relative path as it would be if each container were unpacked where it lies. */
export function unpackedPath(path: string): string {
  return path.replace(/[^/]*>\//g, '');
}

/** Whether a name is one of these, in which `*` stands for any letters. */
export function matchesAny(patterns: readonly string[], name: string): boolean {
  return patterns.some((pattern) =>
    pattern.includes('*')
      ? new RegExp(`^${pattern.split('*').map(escapeRegExp).join('[^/]*')}$`).test(name)
      : pattern === name,
  );
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Whether a file holds this text, in any letter case. */
export function containsText(bytes: Buffer, text: string): boolean {
  return new RegExp(escapeRegExp(text), 'i').test(bytes.toString('latin1'));
}

import { filesOf, type Member } from '../../../system/containers/members.js';
import { fileNameOf, folderOf } from '../../../system/containers/paths.js';
import { WindowsIni, windowsLines } from '../../../windows/ini.js';
import { windowsFolders } from '../../../windows/layout.js';

/** An owner's files: a whole drive, or any piece of one. Every folder here has its closing slash. */
export class Tree {
  readonly files: Member[];
  /** Whether Windows itself is installed in it. */
  readonly hasWindows: boolean;
  private readonly byPath: Map<string, Member>;
  /** The folders that are Windows', or that hold what belongs in it. */
  private readonly windows: string[];

  constructor(members: Member[]) {
    this.byPath = new Map(filesOf(members).map((member) => [member.path, member]));
    this.files = [...this.byPath.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
    const installed = windowsFolders(members);
    const named = this.files.flatMap(({ path }) => /^(.*\/)?WINDOWS\//.exec(path)?.[0] ?? []);
    this.hasWindows = installed.length > 0;
    this.windows = [...new Set([...installed, ...named])];
  }

  get(path: string): Member | undefined {
    return this.byPath.get(path);
  }

  below(folder: string): Member[] {
    return this.files.filter(({ path }) => path.startsWith(folder));
  }

  inWindows(path: string): boolean {
    return this.windows.some((folder) => path.startsWith(folder));
  }

  /** Whether a folder holds more than one program: it is in Windows' own, or above it. */
  isShared(folder: string): boolean {
    return this.windows.some((each) => [each, `${each}SYSTEM/`].includes(folder) || each.startsWith(folder));
  }

  /** The Windows folder that goes with a path: the nearest one on the same drive. */
  windowsFor(path: string): string | undefined {
    return this.windows
      .filter((folder) => path.startsWith(parentOf(folder)))
      .sort((a, b) => Number(path.startsWith(b)) - Number(path.startsWith(a)) || b.length - a.length)[0];
  }

  /** The top of the drive that a path is on, as far as it can be told. */
  rootFor(path: string): string {
    return parentOf(this.windowsFor(path) ?? '');
  }

  /** Where a program in this folder would find a file that it asks for by name. */
  searchPath(folder: string): string[] {
    const windows = this.windowsFor(folder);
    return [...new Set([...(windows === undefined ? [] : [windows, `${windows}SYSTEM/`]), folder])];
  }

  /** A file that belongs below WINDOWS. In a loose set of files it may lie in or above the program's folder. */
  windowsFile(name: string, folder: string): Member | undefined {
    const places = [...this.searchPath(folder), parentOf(folder)];
    const own = this.get((this.windowsFor(folder) ?? folder) + name);
    return own ?? places.map((place) => this.get(place + fileNameOf(name))).find(Boolean);
  }

  /** Reads the INI files among these files of WINDOWS. Any other is taken to be empty. */
  async inis(names: readonly string[], folder: string): Promise<(name: string) => WindowsIni> {
    const lines = new Map<string, string[]>();
    for (const name of new Set(names)) {
      const bytes = name.endsWith('.INI') ? await this.windowsFile(name, folder)?.read() : undefined;
      if (bytes) lines.set(name, windowsLines(bytes));
    }
    return (name) => new WindowsIni(lines.get(name) ?? []);
  }
}

function parentOf(folder: string): string {
  return folderOf(folder.slice(0, -1));
}

/** Whether a name is one of these, in which `*` stands for any letters. */
export function matchesAny(patterns: readonly string[], name: string): boolean {
  return patterns.some((pattern) =>
    pattern.includes('*')
      ? new RegExp(`^${pattern.split('*').map(literally).join('[^/]*')}$`).test(name)
      : pattern === name,
  );
}

export function literally(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Whether a file holds this text, in any letter case. */
export function holdsText(bytes: Buffer, text: string): boolean {
  return new RegExp(literally(text), 'i').test(bytes.toString('latin1'));
}

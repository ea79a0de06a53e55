export interface ImportOptions {
  force?: boolean;
  /** False skips the boot that proves a Windows. */
  boot?: boolean;
  name?: string;
  author?: string;
  /** The screensaver's picture may stand still or be blank. */
  still?: boolean;
}

export function isForSaver({ name, author, still }: ImportOptions): boolean {
  return (name ?? author ?? still) !== undefined;
}

export type Action = 'created' | 'replaced' | 'updated' | 'unchanged' | 'kept';

/** What `import --json` prints. The sentences in it are for people, and their wording may change. */
export interface Report {
  kind: 'windows' | 'screensavers' | 'payloads' | 'checkout';
  found: string[];
  /** How what was stored differs from the input. */
  changes: string[];
  files: { path: string; action: Action }[];
  /** The units that use these files and can now be recorded. */
  ready: string[];
  /** Those that use them and cannot. The reason is words that follow the unit's name. */
  notReady: { unit: string; reason: string }[];
  warnings: string[];
  windows?: WindowsFacts;
  /** The units that were written. */
  units?: { name: string; fullname: string; author: string }[];
}

export interface WindowsFacts {
  version: string | null;
  /** Such as "Windows for Workgroups 3.11". */
  name: string;
  /** Drivers by file name. */
  display: string;
  wave: string[];
  midi: string[];
  /** DOSBox's video card. */
  machine: string;
  /** Null with `--no-boot`. */
  boot: Boot | null;
}

export interface Boot {
  width: number;
  height: number;
  colours: 16 | 256 | 'more';
  /** Emulated seconds from power-on until Windows reached for its screensaver. */
  seconds: number;
  /** A PNG of the desktop, until the next import; null if the cache cannot be written. */
  picture: string | null;
}

/** What an import is going to do. Nothing has been written yet. */
export interface Plan extends Omit<Report, 'files' | 'ready' | 'notReady'> {
  outputs: Output[];
}

export interface Output {
  path: string;
  content: Buffer;
  /** What to do about another file at that path. */
  ifPresent: 'refuse' | 'keep' | 'replace' | 'update';
  mode?: number;
}

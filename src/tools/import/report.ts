export interface ImportOptions {
  force?: boolean;
  /** False skips the trials of Windows and of the units. */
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
  /** Where the old content of each replaced or updated file is now. */
  backups: { path: string; copy: string }[];
  /** The units that use these files and passed their trial. */
  ready: string[];
  /** Those that lack a file or failed it. The reason is words that follow the unit's name. */
  notReady: { unit: string; reason: string; picture?: string }[];
  /** Those that got no trial, because of `--no-boot` or because there is no Windows yet. */
  notTried: string[];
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

/** The report's sentences for people. */
export type Notes = Pick<Report, 'found' | 'changes' | 'warnings'>;

/** A file that an import is going to write. */
export interface Output {
  path: string;
  content: Buffer;
  /** What to do about another file at that path. A file that is replaced or updated gets a backup. */
  ifPresent: 'keep' | 'replace' | 'update';
  /** For a file with secrets. */
  mode?: number | undefined;
  /** Import's own bookkeeping, which is not reported and needs no backup. */
  isRecord?: true;
}

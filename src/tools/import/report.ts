import type { Product } from '../../windows/product.js';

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
  /**
   * The units that lack a file or failed their trial. The reason is the rest of a sentence that begins with the
   * unit's name.
   */
  notReady: { unit: string; reason: string; picture?: string }[];
  /**
   * The units that got no verdict: because of `--no-boot`, for lack of a Windows, or after an error that a warning
   * names.
   */
  notTried: string[];
  warnings: string[];
  windows?: WindowsFacts;
  units?: WrittenUnit[];
}

export type WrittenUnit = { name: string; fullname: string; author: string };

export interface WindowsFacts extends Product {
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
  /** Emulated seconds from power-on until Windows opened its screensaver's file. */
  seconds: number;
  /** A PNG of the desktop, until the next import; null if the cache cannot be written. */
  picture: string | null;
}

/** The report's sentences for people. */
export type Notes = Pick<Report, 'found' | 'changes' | 'warnings'>;

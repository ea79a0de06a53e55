import type { Outputs } from './schema.js';
import type { ACCOUNTS, SETTINGS } from './sections.js';

/** Absolute paths, with the defaults filled in. */
export interface Paths {
  payloads: string;
  /**
   * Whether the owner gave `--payloads` or configured a folder other than the default. The demo image is then not
   * used.
   */
  payloadsNamed: boolean;
  units: string;
  themes: string;
  extensions: string;
  archive: string;
  /** The owner's own build of the patched emulator. */
  dosbox: string | undefined;
  /** A path, or a name to find on `PATH`. */
  ffmpeg: string;
  /** The parent of the default folders above. It also holds the state that is not part of the archive. */
  data: string;
  cache: string;
}

export type Accounts = Partial<Outputs<typeof ACCOUNTS>>;

export interface Config extends Omit<Outputs<typeof SETTINGS>, 'paths'>, Accounts {
  /** The path of `dotscr.ini`, which need not exist. */
  file: string;
  paths: Paths;
  /** `[weights]`, by `UNIT` or `UNIT/MODULE` in lower case. */
  weights: Map<string, number>;
  /** `[unit.NAME]`: the values that a pick chooses from, by `UNIT` or `UNIT/MODULE` and by key, in lower case. */
  units: Map<string, Map<string, string[]>>;
  /** Reads `[ext.NAME]`, with its keys in lower case. A key in `secrets` may also be given as `KEY_file`. */
  ext(name: string, secrets?: readonly string[]): Record<string, string>;
  /** Every value that must never be shown. */
  secrets: string[];
}

import type { Outputs } from './schema.js';
import type { ACCOUNTS, SETTINGS } from './sections.js';

/** Absolute paths, with the defaults filled in. */
export interface Paths {
  payloads: string;
  /** Whether the owner gave `--payloads` or set another folder than the default, which rules out the demo image. */
  payloadsNamed: boolean;
  units: string;
  themes: string;
  extensions: string;
  archive: string;
  /** The owner's own build of the patched emulator. */
  dosbox: string | undefined;
  /** A path, or a name to find on `PATH`. */
  ffmpeg: string;
  /** The folder of the defaults above, and of state that is no part of the archive. */
  data: string;
  cache: string;
}

export type Accounts = Partial<Outputs<typeof ACCOUNTS>>;

export interface Config extends Omit<Outputs<typeof SETTINGS>, 'paths'>, Accounts {
  /** Where the file is or would be. */
  file: string;
  paths: Paths;
  /** `[weights]`, by `UNIT` or `UNIT/MODULE` in lower case. */
  weights: Map<string, number>;
  /** `[unit.NAME]`: the values that a pick chooses from, by `UNIT` or `UNIT/MODULE` and by key, in lower case. */
  units: Map<string, Map<string, string[]>>;
  /** `[ext.NAME]`, with its keys in lower case. Those in `secrets` may come from files. */
  ext(name: string, secrets?: readonly string[]): Record<string, string>;
  /** Every value that must never be shown. */
  secrets: string[];
}

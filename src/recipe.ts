export type ImageKind = 'windows' | 'demo';

export type SettingValue = string | number;

/** Settings by key: a number for a range, the label for a choice, the text for a text. */
export type SettingValues = Record<string, SettingValue>;

/** The desktop's look, by name. */
export interface ThemeChoice {
  scheme: string;
  pattern: string;
  wallpaper: string;
}

export interface PayloadHash {
  name: string;
  sha256: string;
}

/** How to detect the start of a saver that is not a `.SCR` file, or that is slow to load. */
export interface StartCue {
  /** The saver starts when Windows first opens a file whose path has this ending. The default is `.SCR`. */
  after?: string;
  /** Emulated milliseconds from then to the first frame. The default is 1000. */
  delay?: number;
  /**
   * A folder on C:. Until the first frame, opening a file in it is delayed by up to 63 ms, depending on the seed.
   * Without that, a saver that seeds itself from the time since Windows started would look the same in every run.
   */
  slowFolder?: string;
}

/** How the emulator runs Windows. The same files give different frames on a different engine. */
export interface Engine {
  /** Version 2 also skips the time that the emulated program spends waiting for the clock. */
  version: number;
  core: 'interpreter' | 'recompiler';
}

/** The engine of a recipe that has no `engine` field. */
export const FIRST_ENGINE: Engine = { version: 1, core: 'interpreter' };

/**
 * Together with the run's stored edits, this fully determines a clip. It is stored in `run.json`, so fields may be
 * added but must never change their meaning. Runs of dotscr 0.1 have none of the optional fields.
 */
export interface Recipe {
  unit: string;
  module: string;
  settings: SettingValues;
  theme: ThemeChoice;
  /** An unsigned 32-bit integer. */
  seed: number;
  image: ImageKind;
  /** The emulated wall clock at power-on, `YYYY-MM-DDTHH:MM:SS`, in no time zone. */
  date: string;
  /** The recording's length in seconds. */
  duration: number;
  /** DOSBox's video card. */
  machine: string;
  /** Emulated instructions per millisecond; 0 is the documented fast machine. */
  cycles: number;
  /**
   * Emulated milliseconds from power-on to the first frame. In the archive, `auto` is replaced by the measured
   * time.
   */
  start: number | 'auto';
  /** The zips that were unpacked, in order. */
  payloads: PayloadHash[];
  engine?: Engine;
  sound?: boolean;
  cue?: StartCue;
  /** The seconds of the recording that the clip shows, if not all of them. The digest is of the whole recording. */
  cut?: { from: number; to: number };
  /** The second at which the recording was stopped early, because the clip had reached its size limit. */
  stop?: number;
}

/** A clip's texts, before they are fitted to any network's limits. */
export interface Description {
  /** The module, its package and author, and its settings, a line each. */
  caption: string;
  /** The values of a caption template's placeholders. A run of dotscr 0.1 and a text post have none. */
  fields?: Record<'module' | 'package' | 'author' | 'settings', string>;
  followup: string | null;
  altText: string;
  sensitive: boolean;
  /** Why a viewer may want to skip the clip, such as flashing. */
  warning: string | null;
}

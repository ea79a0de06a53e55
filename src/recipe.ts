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

/** How to tell the start of a saver that is no `.SCR` file, or that takes long to load. */
export interface StartCue {
  /** The saver starts when the guest first opens a file whose path ends so. The default is `.SCR`. */
  after?: string;
  /** Emulated milliseconds from then to the first frame. The default is 1000. */
  delay?: number;
  /**
   * A folder on C:, whose files take up to 63 ms to open until the first frame, as the seed decides. That varies
   * a saver that seeds itself from a timer which starts with Windows.
   */
  slowFolder?: string;
}

/** How the emulator runs the guest. Another engine gives other frames from the same files. */
export interface Engine {
  /** 2 also skips the time in which the guest waits for the clock. */
  version: number;
  core: 'interpreter' | 'recompiler';
}

/** The engine of a recipe that names none. */
export const FIRST_ENGINE: Engine = { version: 1, core: 'interpreter' };

/**
 * With its run's staged edits, everything that decides a clip. It is stored in `run.json`: add to it, but
 * never change a meaning. The optional fields are those that runs of dotscr 0.1 lack.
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
  /** Emulated milliseconds from power-on to the first frame. An archived recipe holds the time found. */
  start: number | 'auto';
  /** The zips that were unpacked, in order. */
  payloads: PayloadHash[];
  engine?: Engine;
  sound?: boolean;
  cue?: StartCue;
  /** The seconds of the recording that the clip shows, if not all of them. The digest is of the whole recording. */
  cut?: { from: number; to: number };
  /** The second at which the recording was stopped, short of its duration, because the clip was large enough. */
  stop?: number;
}

/** What is said about a clip, before any network's limits apply. */
export interface Description {
  /** The module, its package and author, and its settings, a line each. */
  caption: string;
  /** What the caption is made of. A run of dotscr 0.1 and a post with no clip have none. */
  fields?: Record<'module' | 'package' | 'author' | 'settings', string>;
  followup: string | null;
  altText: string;
  sensitive: boolean;
  /** Why a viewer may want to skip the clip, such as flashing. */
  warning: string | null;
}

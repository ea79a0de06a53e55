export type ImageKind = 'windows' | 'demo';
/** Settings by key: a number for a range, the label for a choice, the text for a text. */
export type SettingValues = Record<string, string | number>;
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
/** Everything that decides a clip. It is stored in `run.json`: add to it, but never change a meaning. */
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
    /** The clip's length in seconds. */
    duration: number;
    /** DOSBox's video card. */
    machine: string;
    /** Emulated instructions per millisecond; 0 is the documented fast machine. */
    cycles: number;
    /** Emulated milliseconds from power-on to the first frame. An archived recipe holds the time found. */
    start: number | 'auto';
    /** The zips that were unpacked, in order. */
    payloads: PayloadHash[];
}
/** What is said about a clip, before any network's limits apply. */
export interface Description {
    /** Name, author and settings, a line each. */
    caption: string;
    followup: string | null;
    altText: string;
    sensitive: boolean;
    /** Why a viewer may want to skip the clip, such as flashing. */
    warning: string | null;
}

import type { LineEdit } from '../../windows/edits.js';
import type { WindowsIni } from '../../windows/ini.js';
import type { ModuleDefinition } from './module.js';

/**
 * How `dotscr import` recognises a program among an owner's files, and what it packs into the payload. File names
 * are in capitals, and `*` is a wildcard. Several declarations for one zip are combined.
 */
export interface PackageDefinition {
  zip: string;
  /**
   * The folder on drive C: in which the unit expects it, wherever the owner had installed it. `WINDOWS` by default.
   */
  folder?: string;
  /** Marker files below that folder. Any one of them shows that the package is present. */
  marks: readonly string[];
  /** More marker files, for an engine whose modules can be found only through an INI file of Windows. */
  listedMarks?(ini: (file: string) => WindowsIni): string[];
  /** Text that a marker file must contain. It rules out another maker's file of the same name. */
  signature?: string;
  /** A file that must be in the folder too. */
  program?: string;
  /** Its other files below the folder. */
  files?: readonly string[];
  /** Also packs every file in the folder that no other package claims. */
  wholeFolder?: boolean;
  /** Its files below `WINDOWS`. */
  windows?: readonly string[];
  /** Also packs the folders that its INI files point to. */
  followPaths?: boolean;
  /** The lines that it needs from Windows' own INI files: all of a section, or those that match. */
  lines?: readonly { file: 'WIN.INI' | 'SYSTEM.INI'; section: string; matching?: RegExp }[];
  /** It is a part of Windows, which other programs may use, so the image keeps its files too. */
  shared?: boolean;
  /** Updates the engine's list of modules to match the payload, and adds `addOn` to it. */
  register?(files: PayloadFiles, addOn?: AddOnModule): Record<string, Buffer | LineEdit>;
  /** For an engine that runs modules which no unit declares. */
  addOns?: AddOns;
}

/** A payload's files, by their paths on drive C:. */
type PayloadFiles = ReadonlyMap<string, Buffer>;

export interface AddOns {
  /** The engine's name, as shown in messages. */
  engine: string;
  /** The patterns that the file names of its modules match. */
  files: readonly string[];
  /** Reads a module's details and author from its file. Returns undefined if it is not a module of this engine. */
  read(file: ModuleFile): { module: AddOnModule; author?: string } | undefined;
  /** Whether the version of the engine in these files can play the module. If absent, it is assumed to. */
  plays?(file: ModuleFile, engine: PayloadFiles): boolean;
  /** Makes the definition that is passed to the `create` of the engine's unit. */
  declare(module: AddOnModule): ModuleDefinition;
}

/** A file that may be a module. Unless it is a 16-bit Windows library, it has no resources and no data. */
export interface ModuleFile {
  name: string;
  bytes: Buffer;
  /** The first resource of a type, or the one with that number. */
  resource(type: number | string, id?: number): Buffer | undefined;
  /** Its data segment, which begins with its strings. */
  data: Buffer;
  /** One of the engine's INI files in the Windows where the module was found. */
  ini(file: string): WindowsIni;
}

/** Plain data, which is stored in an owner's unit file. An engine may add fields of its own. */
export interface AddOnModule extends ModuleDefinition {
  /** Its path below the package's folder. */
  file: string;
}

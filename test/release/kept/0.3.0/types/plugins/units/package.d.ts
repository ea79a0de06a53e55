import type { LineEdit } from '../../windows/edits.js';
import type { WindowsIni } from '../../windows/ini.js';
import type { ModuleDefinition } from './module.js';
/**
 * How `dotscr import` knows a program among an owner's files, and what it packs into the payload. File names
 * are in capitals, and `*` stands for any letters. Several declarations for one zip add up.
 */
export interface PackageDefinition {
    zip: string;
    /** Where the unit expects it on drive C:, wherever it was installed. `WINDOWS` by default. */
    folder?: string;
    /** Files below that folder, of which any one shows that the package is there. */
    marks: readonly string[];
    /** More marks, for an engine whose modules are known only by what an INI file of Windows calls them. */
    listedMarks?(ini: (file: string) => WindowsIni): string[];
    /** Text that every mark holds, which tells it from another maker's file of the same name. */
    signature?: string;
    /** A file that must be in the folder too. */
    program?: string;
    /** Its other files below the folder. */
    files?: readonly string[];
    /** It also has all in the folder that no other package names. */
    wholeFolder?: boolean;
    /** Its files below `WINDOWS`. */
    windows?: readonly string[];
    /** It also has the folders that its INI files point to. */
    followPaths?: boolean;
    /** The lines that it needs from Windows' own INI files: all of a section, or those that match. */
    lines?: readonly {
        file: 'WIN.INI' | 'SYSTEM.INI';
        section: string;
        matching?: RegExp;
    }[];
    /** It is a part of Windows, which other programs may use, so the image keeps its files too. */
    shared?: boolean;
    /** Brings the engine's list of modules into line with the payload, and adds `addOn` to it. */
    register?(files: PayloadFiles, addOn?: AddOnModule): Record<string, Buffer | LineEdit>;
    /** For an engine that runs modules which no unit declares. */
    addOns?: AddOns;
}
/** By their paths on drive C:. */
type PayloadFiles = ReadonlyMap<string, Buffer>;
export interface AddOns {
    /** The engine's name, for people. */
    engine: string;
    /** The names that its modules' files have. */
    files: readonly string[];
    /** Whether the file is a module of this kind, and what it says of itself. */
    read(file: ModuleFile): {
        module: AddOnModule;
        author?: string;
    } | undefined;
    /** Whether the engine in these files can play it. It can by default. */
    plays?(file: ModuleFile, engine: PayloadFiles): boolean;
    /** The module for the `create` of the engine's unit. */
    declare(module: AddOnModule): ModuleDefinition;
}
/** A file that may be a module. One that is no 16-bit library has no resources and no data. */
export interface ModuleFile {
    name: string;
    bytes: Buffer;
    /** The first resource of a type, or the one with that number. */
    resource(type: number | string, id?: number): Buffer | undefined;
    /** Its data segment, which begins with its texts. */
    data: Buffer;
    /** One of the engine's INI files in the Windows where the module was found. */
    ini(file: string): WindowsIni;
}
/** Plain data, which is stored in an owner's unit file. An engine may add fields of its own. */
export interface AddOnModule extends ModuleDefinition {
    /** Its path below the package's folder. */
    file: string;
}
export {};

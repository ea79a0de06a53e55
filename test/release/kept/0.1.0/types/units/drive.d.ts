import { WindowsIni } from './windows-ini.js';
/**
 * The one spelling of a path on the emulated drive: capitals, forward slashes and no `C:\`. Files are staged
 * under this spelling, so that names that differ in letter case are one file, as they are on DOS.
 */
export declare function dosPath(path: string): string;
/** The staged drive C:, for reading. Paths take either slash and any letter case. */
export declare class Drive {
    readonly dir: string;
    constructor(dir: string);
    /** Where a file is on the host. */
    path(file: string): string;
    has(file: string): boolean;
    read(file: string): Buffer;
    /** The names in a folder, sorted; none if it is missing. */
    list(folder: string): string[];
    /** An INI file's keys; none if it is missing. */
    ini(file: string): WindowsIni;
}

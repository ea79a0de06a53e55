import { WindowsIni } from './ini.js';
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

export declare const WIN_INI = "WINDOWS/WIN.INI";
export declare const SYSTEM_INI = "WINDOWS/SYSTEM.INI";
export declare const PROGMAN_INI = "WINDOWS/PROGMAN.INI";
/** The lines of a text file of Windows 3.1, which is in Windows-1252 unless a modern editor marked it. */
export declare function windowsLines(bytes: Buffer): string[];
export declare function sectionOf(line: string): string | undefined;
/** The key and value of a line that is neither a comment nor a section's header. */
export declare function entryOf(line: string): [key: string, value: string] | undefined;
/** The words of a value such as `load=clock.exe, calc.exe`. */
export declare function splitWords(value?: string): string[];
/** An INI file read by Windows' rules: letter case is ignored, and the first section or key of a name wins. */
export declare class WindowsIni {
    private readonly lines;
    constructor(lines: readonly string[]);
    get(section: string, key: string): string | undefined;
    entries(section: string): [key: string, value: string][];
}

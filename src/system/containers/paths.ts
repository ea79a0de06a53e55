import { isUtf8 } from 'node:buffer';
import yauzl from 'yauzl';

const UTF8_FLAG = 0x800;

/** Metadata files that modern systems leave in folders, and the swap files that Windows 3.1 recreates. */
const SYSTEM_FILES =
  /(^|\/)(\.[^/]*|__MACOSX|THUMBS\.DB|\$RECYCLE\.BIN|SYSTEM VOLUME INFORMATION|ICON\r|WIN386\.SWP|386SPART\.PAR|SPART\.PAR)(\/|$)/;

/** A name is in code page 437 by the standard, but macOS and Linux write UTF-8 without saying so. */
export function decodeName(bytes: Buffer, extraFields: yauzl.ExtraField[] = []): string {
  return yauzl.getFileNameLowLevel(isUtf8(bytes) ? UTF8_FLAG : 0, bytes, extraFields, false);
}

/** Normalises an entry's name with `dosPath`. Throws if the name is invalid or points outside the drive. */
export function memberPath(name: string): string {
  const shown = JSON.stringify(name);
  const parts = name.normalize('NFC').split(/[\\/]/);
  const first = parts.find((part) => part !== '.' && part !== '') ?? '';
  if (/^[\\/]/.test(name) || /^[a-z]:/i.test(first) || parts.includes('..')) {
    throw new Error(
      `the entry ${shown} points outside the staging folder; zip the files with relative paths`,
    );
  }
  if (name.includes('\0') || parts.some((part) => Buffer.byteLength(part) > 255)) {
    throw new Error(`no file can have the name ${shown.slice(0, 80)}; rename it`);
  }
  return dosPath(parts.join('/'));
}

export function isClutter(path: string): boolean {
  return SYSTEM_FILES.test(path);
}

/** Whether a program in DOSBox can ask for a file or folder by this exact name. */
export function isDosName(name: string): boolean {
  return /^[\w!#$%&'()@^`{}~+-]{1,8}(\.[\w!#$%&'()@^`{}~+-]{1,3})?$/.test(name);
}

/** The folder of a path with a trailing slash, or '' for a top-level file. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

/** The outermost folder of a path with a trailing slash, or '' for a top-level file. */
export function topFolderOf(path: string): string {
  return path.slice(0, path.indexOf('/') + 1);
}

export function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/**
 * The normal form of a path on the emulated drive: capitals, forward slashes and no `C:\`. Files are staged
 * in this form, so that names that differ in letter case are one file, as they are on DOS.
 */
export function dosPath(path: string): string {
  const parts = path
    .replace(/^c:/i, '')
    .split(/[\\/]/)
    .filter((part) => part !== '' && part !== '.');
  if (parts.includes('..')) throw new Error(`the path "${path}" leads out of the drive`);
  return parts.join('/').replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

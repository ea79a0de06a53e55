import { createHash } from 'node:crypto';
import { createReadStream, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Paths } from '../config/config.js';
import type { ImageKind } from '../recipe.js';
import { withZip } from '../system/containers/zip.js';
import type { Logger } from '../system/context.js';
import { codeOf, messageOf, UsageError } from '../system/errors.js';
import { packagePath } from '../system/package-root.js';
import { coloursOf } from './drivers.js';
import { SYSTEM_INI, WindowsIni, windowsLines } from './ini.js';
import { layOut, listZip } from './layout.js';

export const MAIN_ZIP = '__main__.zip';

export interface Zip {
  /** The file's name, in the letter case that the unit uses. */
  name: string;
  path: string;
}

/** The Windows to run, and the payloads beside it. */
export interface Image {
  kind: ImageKind;
  /** The owner's payloads folder, even if this is the demo image. */
  folder: string;
  main: Zip;
  /** The files in the main zip. */
  files: Set<string>;
  /** The paths of the folder's zips, by name in lower case. */
  zips: Map<string, string>;
  /** 256 means 256 or more. */
  colours: 16 | 256;
}

/** The owner's image, or the demo if the owner has neither named a payloads folder nor filled the default. */
export async function findImage(
  paths: Pick<Paths, 'payloads' | 'payloadsNamed'>,
  log: Logger,
): Promise<Image> {
  const folder = paths.payloads;
  const zips = zipsIn(folder, paths.payloadsNamed);
  const path = zips.get(MAIN_ZIP);
  if (path === undefined) {
    const problem = `The payloads folder ${folder} has no ${MAIN_ZIP}. "dotscr import" makes one from an installed Windows.`;
    if (paths.payloadsNamed) throw new UsageError(problem);
    if (zips.size > 0) log.warn(`${problem} Until then the demo image is used.`);
    return demoImage(folder);
  }
  return openImage(folder, path, zips);
}

/** The image at `path`, with these payloads. */
export async function openImage(folder: string, path: string, zips: Image['zips']): Promise<Image> {
  const files = new Set(await listZip(path));
  if (!files.has('WINDOWS/WIN.COM')) {
    throw new UsageError(
      `${path} is not a Windows image: no folder in it has WIN.COM. "dotscr import" makes one.`,
    );
  }
  const colours = await coloursIn(path);
  return { kind: 'windows', folder, main: { name: MAIN_ZIP, path }, files, zips, colours };
}

function coloursIn(zip: string): Promise<16 | 256> {
  return withZip(zip, async ({ members }) => {
    const system = layOut(members).findLast(({ path }) => path === SYSTEM_INI);
    return coloursOf(new WindowsIni(system ? windowsLines(await system.read()) : []));
  });
}

export async function demoImage(folder: string): Promise<Image> {
  const main = { name: 'demo.zip', path: packagePath('payloads', 'demo.zip') };
  const files = new Set(await listZip(main.path));
  return { kind: 'demo', folder, main, files, zips: new Map(), colours: 256 };
}

export async function hashFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(path), hash);
  return hash.digest('hex');
}

/** The paths of a folder's zips, by name in lower case. */
export function zipsIn(folder: string, required: boolean): Map<string, string> {
  try {
    const names = readdirSync(folder).filter((name) => /^[^.].*\.zip$/i.test(name));
    return new Map(names.sort().map((name) => [name.toLowerCase(), join(folder, name)]));
  } catch (error) {
    if (codeOf(error) === 'ENOENT' && !required) return new Map();
    const cause = codeOf(error) === 'ENOENT' ? 'there is no such folder' : messageOf(error);
    throw new UsageError(`Cannot read the payloads folder ${folder}: ${cause}.`);
  }
}

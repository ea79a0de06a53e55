import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { App } from '../../pipeline/app.js';
import { loadLibrary } from '../../plugins/units/library.js';
import { applyEdits } from '../../steps/stage/edit.js';
import { findRepairs, repairImage } from '../../steps/stage/repair.js';
import { readFolder } from '../../system/containers/folder.js';
import { filesOf, type Member, writeMembers } from '../../system/containers/members.js';
import { withZip } from '../../system/containers/zip.js';
import { UsageError } from '../../system/errors.js';
import { sameName, suggest } from '../../system/names.js';
import { Drive } from '../../windows/drive.js';
import { setKey } from '../../windows/edits.js';
import type { Image } from '../../windows/image.js';
import type { WindowsIni } from '../../windows/ini.js';
import { layOut } from '../../windows/layout.js';
import { listZip, unpackZip } from '../../windows/payload.js';

/** Seconds. A run's two would hide the installer behind a screensaver. */
const TIME_OUT = 3600;

/** Drive C: as it was before the owner worked on it. */
export interface Before {
  drive: Drive;
  hashes: Map<string, string>;
  /** Windows' own INI files, by name. */
  inis: Map<string, WindowsIni>;
  /** The payload that each file came from, for those that are not the image's. */
  payloadOf: Map<string, string>;
}

/** What the owner left. */
export interface After {
  members: Member[];
  /** The paths of the files that are new or changed. */
  changed: Set<string>;
  removed: string[];
}

/** Unpacks the image into `dir`, and these payloads beside it. None replaces a file that is there. */
export async function prepareDrive(
  dir: string,
  image: Image,
  payloads: string[],
  { context }: App,
): Promise<Before> {
  const drive = new Drive(join(dir, 'c'));
  const files = await unpackZip(image.main.path, drive.dir, context.signal);
  const awake = {
    name: 'Staging',
    files: { 'WINDOWS/WIN.INI': setKey('windows', 'ScreenSaveTimeOut', TIME_OUT) },
  };
  await applyEdits(dir, [repairImage(findRepairs(drive, files)), awake]);
  const payloadOf = new Map<string, string>();
  for (const zip of payloads) {
    await withZip(zip, async ({ members }) => {
      const added = filesOf(layOut(members)).filter(({ path }) => !drive.has(path));
      for (const { path } of added) payloadOf.set(path, zip);
      await writeMembers(added, drive.dir, context.signal);
    });
  }
  mkdirSync(drive.path('WINDOWS/TEMP'), { recursive: true });
  const inis = new Map(
    ['WIN.INI', 'SYSTEM.INI', 'CONTROL.INI'].map((name) => [name, drive.ini(`WINDOWS/${name}`)]),
  );
  return { drive, inis, hashes: await hashesOf(readFolder(drive.dir).members), payloadOf };
}

export async function compareDrive({ drive, hashes }: Before): Promise<After> {
  const members = readFolder(drive.dir).members.filter(({ path }) => !path.startsWith('WINDOWS/TEMP/'));
  const now = await hashesOf(members);
  return {
    members,
    changed: new Set([...now.keys()].filter((path) => now.get(path) !== hashes.get(path))),
    removed: [...hashes.keys()].filter((path) => !now.has(path) && !path.startsWith('WINDOWS/TEMP/')),
  };
}

/** The zips of the units that `--with` names. */
export async function payloadsOf(names: string[], image: Image, { config }: App): Promise<string[]> {
  const units = names.length > 0 ? (await loadLibrary(config.paths.units)).units : [];
  return names.flatMap((name) => {
    const unit = units.find((each) => sameName(each.name, name));
    if (!unit)
      throw new UsageError(
        `--with: there is no unit "${name}". ${suggest(
          name,
          units.map((each) => each.name),
        )}`,
      );
    return unit.payload.map((zip) => {
      const path = image.zips.get(zip.toLowerCase());
      if (!path) throw new UsageError(`--with: ${unit.name} needs ${zip}, missing from ${image.folder}.`);
      return path;
    });
  });
}

/** The payloads with a screensaver that Control Panel lists. */
export async function listedPayloads({ zips, main }: Image): Promise<string[]> {
  const listed = [];
  for (const zip of [...zips.values()].filter((path) => path !== main.path)) {
    const files = await listZip(zip).catch(() => []);
    if (files.some((path) => /^WINDOWS\/[^/]+\.SCR$/.test(path))) listed.push(zip);
  }
  return listed;
}

async function hashesOf(members: Member[]): Promise<Map<string, string>> {
  const hashes = new Map<string, string>();
  for (const { path, read } of filesOf(members)) {
    hashes.set(
      path,
      createHash('sha256')
        .update(await read())
        .digest('hex'),
    );
  }
  return hashes;
}

import { readFileSync } from 'node:fs';
import type { App } from '../../../pipeline/app.js';
import { filesOf, type Member } from '../../../system/containers/members.js';
import { withZip } from '../../../system/containers/zip.js';
import { MAIN_ZIP, zipsIn } from '../../../windows/image.js';
import { WindowsIni, windowsLines } from '../../../windows/ini.js';
import { layOut, windowsFolders } from '../../../windows/layout.js';
import { filesNamedIn } from '../../../windows/references.js';
import { payloadPath, updatePayload } from '../outputs.js';
import type { ImportOptions, Plan } from '../report.js';
import type { Input } from '../source.js';
import { makeImage } from './image.js';
import { hasDrivers, supplyOf } from './refit.js';

/** What gathers in a Windows folder over the years, and no run needs. */
const CLUTTER = /^WINDOWS\/(TE?MP\/.|.*\.(TMP|BAK|CHK)$)/;

/** Makes `__main__.zip` of an installed Windows. `claimed` are the paths of files that went into payloads. */
export async function planWindows(
  source: { path: string; members: Member[] },
  claimed: Set<string>,
  { sources }: Input,
  options: ImportOptions,
  app: App,
): Promise<Plan> {
  const supply = supplyOf(sources.flatMap(({ unpacked }) => unpacked));
  const drive = layOut(source.members.filter(({ path }) => !claimed.has(path)));
  const members = await neededOf(drive);
  const job = { input: source.path, members, supply, boot: options.boot !== false };
  const { content, kind, found, changes, warnings, windows } = await makeImage(job, app);
  const left = filesOf(drive).length - filesOf(members).length;
  const leftNote =
    left > 0 ? [`Left out ${left} file${left === 1 ? '' : 's'} that Windows does not need.`] : [];
  const path = payloadPath(app.config.paths.payloads, MAIN_ZIP);
  return {
    ...{ kind, found, warnings, windows },
    changes: [...folderNotes(source.members), ...leftNote, ...changes],
    outputs: [{ path, content, ifPresent: options.force ? 'replace' : 'refuse' }],
  };
}

/** Gives the owner's image the drivers among these files, if both are there. `refitted` is false if it gains nothing. */
export async function planUpgrade(
  files: Member[],
  options: ImportOptions,
  app: App,
): Promise<(Plan & { refitted: boolean }) | undefined> {
  const main = zipsIn(app.config.paths.payloads, false).get(MAIN_ZIP);
  const supply = supplyOf(files);
  if (!main || !hasDrivers(supply)) return undefined;
  return withZip(main, async ({ members }) => {
    const job = { input: main, members: layOut(members), supply, boot: options.boot !== false };
    const { content, ...made } = await makeImage(job, app);
    return {
      ...made,
      found: ['Found drivers for the Windows that you have.', ...made.found.slice(1)],
      changes: made.refitted ? made.changes : ['It gains nothing by them.'],
      outputs: updatePayload(main, made.refitted ? content : readFileSync(main)),
    };
  });
}

/** Every run unpacks the whole image. So of a drive it gets Windows' folder, and the files that Windows loads. */
async function neededOf(drive: Member[]): Promise<Member[]> {
  const named = new Set<string>();
  for (const [file, sections] of Object.entries(LOADED)) {
    const member = drive.find(({ path }) => path === file);
    const ini = new WindowsIni(member ? windowsLines(await member.read()) : []);
    for (const [, value] of sections.flatMap((section) => ini.entries(section))) {
      for (const path of filesNamedIn(value))
        named.add(
          path
            .toUpperCase()
            .replace(/^(C:)?\\/, '')
            .replaceAll('\\', '/'),
        );
    }
  }
  return drive.filter(({ path }) => (path.startsWith('WINDOWS/') ? !CLUTTER.test(path) : named.has(path)));
}

const LOADED = {
  'WINDOWS/SYSTEM.INI': ['boot', '386Enh', 'drivers', 'mci'],
  'WINDOWS/WIN.INI': ['fonts', 'sounds'],
  'WINDOWS/PROGMAN.INI': ['Groups'],
};

function folderNotes(members: Member[]): string[] {
  const [chosen = '', ...others] = windowsFolders(members);
  const notes = ['', 'WINDOWS/'].includes(chosen) ? [] : [`Took ${chosen.slice(0, -1)} as C:\\WINDOWS.`];
  return [...notes, ...others.map((other) => `Passed over another Windows, in ${other.slice(0, -1)}.`)];
}

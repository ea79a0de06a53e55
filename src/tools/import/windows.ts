import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { App } from '../../pipeline/app.js';
import type { Unit } from '../../plugins/units/validate.js';
import { applyEdits } from '../../steps/stage/edit.js';
import { findRepairs, tidyImage } from '../../steps/stage/tidy.js';
import { filesOf, type Member, writeMembers } from '../../system/containers/members.js';
import { dosPath, fileNameOf } from '../../system/containers/paths.js';
import { withScratch } from '../../system/scratch.js';
import { Drive } from '../../windows/drive.js';
import { MAIN_ZIP } from '../../windows/image.js';
import { layOut, windowsFolders } from '../../windows/layout.js';
import { bootOnce } from './boot.js';
import { describeWindows, examineWindows } from './examine.js';
import { decide, payloadPath } from './outputs.js';
import { pack } from './pack.js';
import type { ImportOptions, Output, Plan } from './report.js';
import { litterNote, type Source } from './source.js';

const MICROSOFT_ZIP = 'MICROSOFT.zip';

/** Makes `__main__.zip` of an installed Windows, and `MICROSOFT.zip` of the savers that came with it. */
export function planWindows(source: Source, units: Unit[], options: ImportOptions, app: App): Promise<Plan> {
  const { config, context } = app;
  return withScratch(async (dir) => {
    const members = layOut(source.members);
    const drive = new Drive(join(dir, 'c'));
    await writeMembers(members, drive.dir, context.signal);
    const examined = examineWindows(drive, source.path, config);
    const files = filesOf(members).map(({ path }) => path);
    const repairs = findRepairs(drive, files);
    await applyEdits(dir, [tidyImage(repairs)]);

    const repaired = members.map((member) => ({ ...member, read: async () => drive.read(member.path) }));
    const main: Output = {
      path: payloadPath(config.paths.payloads, MAIN_ZIP),
      content: await pack(repaired),
      ifPresent: options.force ? 'replace' : 'refuse',
    };
    // A refusal should come before the boot, which may have to build the emulator.
    decide([main], source.path);
    writeFileSync(join(dir, MAIN_ZIP), main.content);
    const boot = options.boot === false ? null : await bootOnce(join(dir, MAIN_ZIP), examined, app);
    const { found, warnings, facts } = describeWindows(examined, boot);

    return {
      kind: 'windows',
      found: [...found, ...otherSavers(files, units)],
      changes: [...folderNotes(source), ...litterNote(source), ...repairs.map(({ what }) => what)],
      warnings,
      windows: facts,
      outputs: [main, ...(await microsoftZip(repaired, units, config.paths.payloads))],
    };
  });
}

/** One that is there stays even under `--force`, since it may hold savers that this Windows lacks. */
async function microsoftZip(members: Member[], units: Unit[], folder: string): Promise<Output[]> {
  const wanted = requiredBy(units.filter(({ payload }) => payload.includes(MICROSOFT_ZIP)));
  const savers = wanted.flatMap((path) => {
    const places = [path, path.replace('WINDOWS/', 'WINDOWS/SYSTEM/')];
    const member = members.find((each) => places.includes(each.path));
    return member ? { ...member, path } : [];
  });
  if (savers.length === 0) return [];
  return [{ path: payloadPath(folder, MICROSOFT_ZIP), content: await pack(savers), ifPresent: 'keep' }];
}

function otherSavers(files: string[], units: Unit[]): string[] {
  const known = requiredBy(units).map(fileNameOf);
  const names = files.map(fileNameOf).filter((name) => name.endsWith('.SCR') && !known.includes(name));
  return names.length > 0 ? [`Screensavers with no unit, to import one by one: ${names.join(', ')}`] : [];
}

function requiredBy(units: Unit[]): string[] {
  return units.flatMap(({ modules }) => modules.flatMap(({ requires }) => requires.map(dosPath)));
}

function folderNotes({ members }: Source): string[] {
  const [chosen = '', ...others] = windowsFolders(members);
  const notes = ['', 'WINDOWS/'].includes(chosen) ? [] : [`Took ${chosen.slice(0, -1)} as C:\\WINDOWS.`];
  return [...notes, ...others.map((other) => `Passed over another Windows, in ${other.slice(0, -1)}.`)];
}

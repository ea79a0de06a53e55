import { basename } from 'node:path';
import { filesOf, type Member } from '../../system/containers/members.js';
import { withZip } from '../../system/containers/zip.js';
import { Failure } from '../../system/errors.js';
import { sameName } from '../../system/names.js';
import { MAIN_ZIP } from '../../windows/image.js';
import { entryOf } from '../../windows/ini.js';
import { layOut } from '../../windows/layout.js';
import { addNotes, type ImportJob } from '../import/job.js';
import { pack } from '../import/pack.js';
import { keepLines, PASSWORD } from '../import/packages/ini-lines.js';
import { importPackages } from '../import/packages/packages.js';
import { Payload } from '../import/payload.js';
import { InputTree } from '../import/tree.js';
import { makeImage } from '../import/windows/image.js';
import type { After, Before } from './drive-c.js';

/** Imports the files and the INI lines that an installer added. The image stays as it was. */
export async function keepInstalled(
  input: string,
  before: Before,
  { members, changed }: After,
  job: ImportJob,
): Promise<void> {
  const drive = { path: input, members };
  const files = filesOf(members).filter(({ path }) => changed.has(path));
  const lines = await addedLines(before, files);
  job.tree = new InputTree([drive]);
  job.installed = { paths: new Set(files.map((member) => job.tree.pathOf(drive, member))), lines };
  await importPackages(job);
  if (job.draft.outputs.size > 0) return;

  const added = files.filter(({ path }) => !before.hashes.has(path));
  if (!added.some(({ path }) => !/\.(INI|GRP|PIF)$/.test(path)))
    throw new Failure(`The installer of ${input} added no files, so nothing was imported.`);
  const zip = `INSTALLED-${basename(input).replace(/\.\w+$|[^\w-]/g, '')}.zip`;
  job.draft.put(zip, await pack([...added, ...lines.members()]), 'update');
  job.report.kind = 'payloads';
  job.report.warnings.push(
    `No screensaver is known among the files that the installer added. They are in ${job.draft.pathOf(zip)}, ` +
      "with its lines for Windows' INI files, for a unit of your own (see docs/units.md).",
  );
}

/** Such as a `load=` line, with which some savers start. */
async function addedLines({ inis }: Before, changed: Member[]): Promise<Payload> {
  const payload = new Payload();
  for (const [name, old] of inis) {
    const file = changed.find(({ path }) => path === `WINDOWS/${name}`);
    await keepLines(payload, file, (section, line) => {
      // The display driver writes its own section whenever Windows starts.
      if (/\.drv$/i.test(section)) return false;
      const [key = '', value] = entryOf(line) ?? [];
      return (
        !PASSWORD.test(line) &&
        !old.entries(section).some((entry) => sameName(entry[0], key) && entry[1] === value)
      );
    });
  }
  return payload;
}

/** Puts each changed file back into the zip that it came from, and new ones into the image, which has just booted. */
export async function keepDesktop({ payloadOf }: Before, after: After, job: ImportJob): Promise<void> {
  const members = after.members.filter(
    ({ path, isFolder }) => !payloadOf.has(path) && (!isFolder || path.startsWith('WINDOWS/')),
  );
  const { content, changes, warnings, windows } = await makeImage(
    { input: 'the desktop', members, boot: false },
    job.app,
  );
  job.draft.put(MAIN_ZIP, content, 'update');
  const changed = filesOf(after.members).filter(({ path }) => after.changed.has(path));
  for (const zip of new Set(changed.flatMap(({ path }) => payloadOf.get(path) ?? []))) {
    const own = changed.filter(({ path }) => payloadOf.get(path) === zip);
    job.draft.put(
      basename(zip),
      await withZip(zip, ({ members }) => pack([...layOut(members), ...own])),
      'update',
    );
  }
  addNotes(job, { found: ['The changes were kept.'], changes, warnings });
  Object.assign(job.report, { kind: 'windows', windows });
}

import type { Unit } from '../../plugins/units/validate.js';
import { filesOf, type Member, type Stored } from '../../system/containers/members.js';
import { fileNameOf, folderOf } from '../../system/containers/paths.js';
import type { BareTree } from '../../system/containers/trees.js';
import { Failure } from '../../system/errors.js';
import { sameName } from '../../system/names.js';
import { decodeText } from '../../system/text.js';
import { MAIN_ZIP } from '../../windows/image.js';
import { layOut, windowsFolders } from '../../windows/layout.js';
import { listZip } from '../../windows/payload.js';
import { planCredentials } from './credentials.js';
import { addNotes, type ImportJob } from './job.js';
import { readPerlConfig } from './perl-config.js';
import { isForSaver } from './report.js';
import type { Source } from './source.js';
import { storePayload } from './versions.js';
import { storeImage } from './windows/windows.js';

const MAX_CONFIG_BYTES = 1 << 20;

/**
 * The zips that are payloads already: the source itself if it is a shipped unit's, and those in a payloads folder.
 * Beside an image or in a dot_scr checkout every zip is one; elsewhere one that no unit names may be a download.
 */
export function payloadsIn(source: BareTree, { shipped, library, options }: ImportJob): Stored[] {
  const { form, file, members } = source;
  if (form === 'files' || isForSaver(options) || windowsFolders(members).length > 0) return [];
  const isOf = (units: Unit[], { path }: Member): boolean =>
    units.some(({ payload }) => payload.some((name) => sameName(name, fileNameOf(path))));
  // A download may have a payload's name by chance, but then not its layout.
  if (
    form === 'zip' &&
    file &&
    isOf(shipped, file) &&
    layOut(members).some(({ path }) => path.startsWith('WINDOWS/'))
  )
    return [file];
  const zips = filesOf(members).filter(({ path }) => path.endsWith('.ZIP'));
  const foldersOf = (some: Member[]): string[] => some.map(({ path }) => folderOf(path));
  const scripts = members.filter(({ path }) => /(^|\/)(CONFIG\.PL(\.SAMPLE)?|MAIN\.PL)$/.test(path));
  const whole = [
    ...foldersOf(zips.filter(isImage)),
    ...foldersOf(scripts).map((folder) => `${folder}PAYLOAD/`),
  ];
  const partly = foldersOf(zips.filter((zip) => isOf(shipped, zip)));
  return zips.filter(
    (zip) =>
      whole.includes(folderOf(zip.path)) || (partly.includes(folderOf(zip.path)) && isOf(library, zip)),
  );
}

/** Copies payloads byte for byte. One that is broken does not stop the rest. */
export async function importPayloads(zips: Member[], job: ImportJob): Promise<void> {
  const { draft, report } = job;
  if (zips.length > 0) report.found.push(`Found ${zips.length} payload${zips.length === 1 ? '' : 's'}.`);
  for (const zip of zips) {
    const content = await zip.read();
    const file = draft.temporaryFile(content);
    try {
      await listZip(file);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      job.refusals.push(error.message.replace(file, () => zip.spelling));
      continue;
    }
    report.kind ??= 'payloads';
    if (isImage(zip)) await storeImage(content, zip.spelling, job);
    else await storePayload(fileNameOf(zip.spelling), content, job);
  }
}

/** Takes X's credentials from dot_scr's config.pl, which is known by their names in it. */
export async function importCredentials(sources: Source[], job: ImportJob): Promise<void> {
  const files = sources.flatMap(({ form, members }) =>
    filesOf(members).filter(({ path }) =>
      (form === 'files' ? /\.PL(\.\w+)?$/ : /(^|\/)CONFIG\.PL$/).test(path),
    ),
  );
  for (const { size, spelling, read } of files) {
    if (size > MAX_CONFIG_BYTES) {
      job.refusals.push(`${JSON.stringify(spelling)} is over the limit of 1 MiB for a config.pl.`);
      continue;
    }
    const values = readPerlConfig(decodeText(await read()));
    if (![...values.keys()].some((key) => /^(consumer_|access_token)/.test(key))) continue;
    const { outputs, changes, warnings } = planCredentials(values, job.app.config.file, job.options);
    addNotes(job, { found: ["Found dot_scr's config.pl."], changes });
    (outputs.length > 0 ? job.report.warnings : job.refusals).push(...warnings);
    for (const output of outputs) job.draft.write(output);
    job.report.kind = 'checkout';
    return;
  }
}

function isImage({ path }: Member): boolean {
  return sameName(fileNameOf(path), MAIN_ZIP);
}

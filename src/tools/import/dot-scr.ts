import { existsSync, readFileSync } from 'node:fs';
import { editIni } from '../../config/ini-editor.js';
import { parseIniFile } from '../../config/ini-file.js';
import { secretKeys, SECTIONS } from '../../config/schema.js';
import type { Unit } from '../../plugins/units/validate.js';
import { filesOf, type Member, type Stored } from '../../system/containers/members.js';
import { fileNameOf, folderOf } from '../../system/containers/paths.js';
import type { BareSource, Source } from '../../system/containers/sources.js';
import { Failure } from '../../system/errors.js';
import { sameName } from '../../system/names.js';
import { decodeText } from '../../system/text.js';
import { MAIN_ZIP } from '../../windows/image.js';
import { layOut, listZip, windowsFolders } from '../../windows/layout.js';
import { type ImportJob, hasSaverOptions } from './job.js';
import { type PerlValues, readPerlConfig } from './perl-config.js';
import { storePayload } from './versions.js';
import { storeImage } from './windows/windows.js';

const MAX_CONFIG_BYTES = 1 << 20;
/** X's credentials, which have the same names in config.pl. */
const KEYS = secretKeys(SECTIONS.x!);
const OBSOLETE = ['dbpath', 'tmppath', 'cfgname'];

/**
 * Finds the zips that are payloads already, and so are copied and not unpacked. In a folder with an image, or in a
 * dot_scr checkout's payload folder, that is every zip. Elsewhere it is only a zip that a unit names.
 */
export function payloadsIn(source: BareSource, { shipped, library, options }: ImportJob): Stored[] {
  const { form, file, members } = source;
  if (form === 'files' || hasSaverOptions(options) || windowsFolders(members).length > 0) return [];
  const isPayloadOf = (units: Unit[], { path }: Member): boolean =>
    units.some(({ payload }) => payload.some((name) => sameName(name, fileNameOf(path))));
  // A download may have a payload's name by chance, but then not its layout.
  const hasLayout = (): boolean => layOut(members).some(({ path }) => path.startsWith('WINDOWS/'));
  if (form === 'zip' && file && isPayloadOf(shipped, file) && hasLayout()) return [file];

  const zips = filesOf(members).filter(({ path }) => path.endsWith('.ZIP'));
  const foldersOf = (some: Member[]): string[] => some.map(({ path }) => folderOf(path));
  const scripts = members.filter(({ path }) => /(^|\/)(CONFIG\.PL(\.SAMPLE)?|MAIN\.PL)$/.test(path));
  const payloadFolders = [
    ...foldersOf(zips.filter(isImage)),
    ...foldersOf(scripts).map((folder) => `${folder}PAYLOAD/`),
  ];
  const mixedFolders = foldersOf(zips.filter((zip) => isPayloadOf(shipped, zip)));
  return zips.filter(
    (zip) =>
      payloadFolders.includes(folderOf(zip.path)) ||
      (mixedFolders.includes(folderOf(zip.path)) && isPayloadOf(library, zip)),
  );
}

/** Copies payloads byte for byte. One that is broken does not stop the rest. */
export async function importPayloads(zips: Member[], job: ImportJob): Promise<void> {
  const { draft, report } = job;
  if (zips.length > 0) report.found.push(`Found ${zips.length} payload${zips.length === 1 ? '' : 's'}.`);
  for (const zip of zips) {
    const content = await zip.read();
    const file = draft.store.save(content);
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

/** Takes X's credentials from dot_scr's config.pl, which is recognised by those keys. */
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
    job.report.kind = 'checkout';
    job.report.found.push("Found dot_scr's config.pl.");
    return copyCredentials(values, job);
  }
}

/** Puts X's four credentials into dotscr.ini, all or none. Its messages name keys and never values. */
function copyCredentials(values: PerlValues, { app, options, draft, report, refusals }: ImportJob): void {
  const { file } = app.config;
  const unused = OBSOLETE.filter((key) => values.has(key)).join(', ');
  if (unused) report.changes.push(`Ignored ${unused}: dotscr manages its own folders.`);
  const problems = KEYS.flatMap((key) => problemWith(key, values.get(key)) ?? []).join('; ');
  if (problems) {
    refusals.push(
      `config.pl's credentials were not taken: ${problems}. Write all four under [x] in ${file}.`,
    );
    return;
  }

  const edits = KEYS.map((key) => ({ section: 'x', key, value: String(values.get(key)).trim() }));
  const bytes = existsSync(file) ? readFileSync(file) : Buffer.alloc(0);
  const output = { path: file, content: editIni(bytes, edits), mode: 0o600 };
  const present = parseIniFile(decodeText(bytes), file).get('x');
  const differing = edits.filter(({ key, value }) => present?.get(key)?.[0] !== value);
  if (differing.length === 0) return draft.write({ ...output, content: bytes, ifPresent: 'keep' });

  const keeps = !options.force && differing.some(({ key }) => present?.get(key)?.[0]);
  if (keeps)
    report.warnings.push(`${file} has other credentials under [x], which were kept; --force replaces them.`);
  else report.changes.push(`Copied ${KEYS.join(', ')} to [x], so "dotscr run" now posts to X.`);
  draft.write({ ...output, ifPresent: keeps ? 'keep' : 'update' });
}

function problemWith(key: string, value: string | null | undefined): string | undefined {
  if (value === null) return `${key} is not a plain string in quotes, and the file is never run`;
  if (!value?.trim()) return `${key} is missing`;
  if (value === key) return `${key} still has the sample's value`;
  return /^[!-~]+$/.test(value.trim()) ? undefined : `${key} has characters that no credential has`;
}

function isImage({ path }: Member): boolean {
  return sameName(fileNameOf(path), MAIN_ZIP);
}

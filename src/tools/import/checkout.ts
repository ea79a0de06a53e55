import type { Config } from '../../config/config.js';
import { filesOf, type Member } from '../../system/containers/members.js';
import { folderOf } from '../../system/containers/paths.js';
import { Failure } from '../../system/errors.js';
import { decodeText } from '../../system/text.js';
import { planCredentials } from './credentials.js';
import { planPayloads, zipsAt } from './payloads.js';
import { readPerlConfig } from './perl-config.js';
import type { ImportOptions, Plan } from './report.js';
import type { Source } from './source.js';

const MAX_CONFIG_BYTES = 1 << 20;

/** The folder of a dot_scr checkout, or of a lone config.pl. */
export function checkoutFolder({ form, members }: Pick<Source, 'form' | 'members'>): string | undefined {
  if (form === 'files') return members.some(isPerl) ? '' : undefined;
  const marks = filesOf(members).filter(({ path }) => /(^|\/)(CONFIG\.PL(\.SAMPLE)?|MAIN\.PL)$/.test(path));
  return marks.map(({ path }) => folderOf(path)).sort((a, b) => a.length - b.length)[0];
}

export async function planCheckout(
  source: Source,
  folder: string,
  options: ImportOptions,
  config: Config,
): Promise<Plan> {
  const zips = zipsAt(source, `${folder}PAYLOAD/`);
  const file = filesOf(source.members).find((member) =>
    source.form === 'files' ? isPerl(member) : member.path === `${folder}CONFIG.PL`,
  );
  if (!file && zips.length === 0) {
    throw new Failure(
      `Cannot import ${source.path}: it has neither a config.pl nor zips in a folder named payload.`,
    );
  }
  const bytes = await file?.read();
  if (bytes && bytes.length > MAX_CONFIG_BYTES) {
    throw new Failure(`Cannot import ${source.path}: its config.pl is over the limit of 1 MiB.`);
  }
  const payloads = await planPayloads(zips, options, config);
  const credentials = bytes && planCredentials(readPerlConfig(decodeText(bytes)), config.file, options);
  if (zips.length === 0 && credentials?.outputs.length === 0) {
    throw new Failure(`Nothing was imported from ${source.path}. ${credentials.warnings.join(' ')}`);
  }
  const holds = `${zips.length} payload${zips.length === 1 ? '' : 's'} and ${file ? 'a' : 'no'} config.pl`;
  return {
    kind: 'checkout',
    found: [
      source.form === 'files' ? "Found dot_scr's config.pl." : `Found a dot_scr checkout, with ${holds}.`,
    ],
    changes: credentials?.changes ?? [],
    warnings: [...payloads.warnings, ...(credentials?.warnings ?? [])],
    outputs: [...payloads.outputs, ...(credentials?.outputs ?? [])],
  };
}

function isPerl({ path }: Member): boolean {
  return /\.PL(\.\w+)?$/.test(path);
}

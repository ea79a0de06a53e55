import { existsSync, readFileSync } from 'node:fs';
import { editIni } from '../../config/ini-editor.js';
import { parseIniFile } from '../../config/ini-file.js';
import { secretKeys, SECTIONS } from '../../config/schema.js';
import { decodeText } from '../../system/text.js';
import { COMPUTED, type PerlValues } from './perl-config.js';
import type { ImportOptions, Notes, Output } from './report.js';

/** config.pl has the same names for them. */
const KEYS = secretKeys(SECTIONS.x!);
const OBSOLETE = ['dbpath', 'tmppath', 'cfgname'];

type CredentialsResult = Omit<Notes, 'found'> & { outputs: Output[] };

/** Puts X's four credentials into dotscr.ini, all or none. Its words name keys and never values. */
export function planCredentials(
  values: PerlValues,
  file: string,
  { force }: ImportOptions,
): CredentialsResult {
  const unused = OBSOLETE.filter((key) => values.has(key));
  const changes =
    unused.length > 0 ? [`Passed over ${unused.join(', ')}: dotscr manages its own folders.`] : [];
  const problems = KEYS.flatMap((key) => problemWith(key, values.get(key)) ?? []);
  if (problems.length > 0) {
    const warning = `config.pl's credentials were not taken: ${problems.join('; ')}. Write all four under [x] in ${file}.`;
    return { changes, warnings: [warning], outputs: [] };
  }

  const wanted = new Map(KEYS.map((key) => [key, String(values.get(key)).trim()]));
  const bytes = existsSync(file) ? readFileSync(file) : Buffer.alloc(0);
  const present = (key: string): string =>
    parseIniFile(decodeText(bytes), file).get('x')?.get(key)?.[0] ?? '';
  const edits = [...wanted].map(([key, value]) => ({ section: 'x', key, value }));
  const output = { path: file, content: editIni(bytes, edits), mode: 0o600 };
  if (KEYS.every((key) => present(key) === wanted.get(key))) {
    return {
      changes,
      warnings: [],
      outputs: [{ ...output, content: bytes, ifPresent: 'keep' }],
    };
  }
  if (!force && KEYS.some((key) => present(key) !== '' && present(key) !== wanted.get(key))) {
    const warning = `${file} has other credentials under [x], which were kept; --force replaces them.`;
    return { changes, warnings: [warning], outputs: [{ ...output, ifPresent: 'keep' }] };
  }
  const taken = `Copied ${KEYS.join(', ')} to [x], so "dotscr run" now posts to X.`;
  return { changes: [...changes, taken], warnings: [], outputs: [{ ...output, ifPresent: 'update' }] };
}

function problemWith(key: string, value: string | typeof COMPUTED | undefined): string | undefined {
  if (value === COMPUTED) return `${key} is no plain string, and the file is never run`;
  if (!value?.trim()) return `${key} is missing`;
  if (value === key) return `${key} still has the sample's value`;
  return /^[!-~]+$/.test(value.trim()) ? undefined : `${key} has characters that no credential has`;
}

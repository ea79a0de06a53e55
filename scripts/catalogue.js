// Writes docs/catalogue.md from the built units and docs/verified/*.tsv: npm run build && node scripts/catalogue.js
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format } from 'prettier';

const DOCS = fileURLToPath(new URL('../docs', import.meta.url));

export const PAGE = join(DOCS, 'catalogue.md');

export const RESULTS = { verified: 'verified', failed: 'failed', 'no-payload': 'unverified' };

const INTRODUCTION = `# Catalogue

Look up a package here to see which zips it needs and whether its savers were seen to work.
[Screensavers](windows.md#reading-the-catalogue) explains the terms. Do not edit this page:
\`node scripts/catalogue.js\` makes it from the units, \`units/seen-to-work.json\` and [verified/](verified).`;

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { loadLibrary } = await import('../dist/src/plugins/units/library.js');
  const { units } = await loadLibrary(join(DOCS, 'no-units'));
  writeFileSync(PAGE, await cataloguePage(units, readFindings()));
}

/** A row for each module: `unit`, `module`, `result` and `note`. */
export function readFindings() {
  const folder = join(DOCS, 'verified');
  return readdirSync(folder)
    .filter((name) => name.endsWith('.tsv'))
    .sort()
    .flatMap((name) => readFileSync(join(folder, name), 'utf8').split(/\r?\n/).slice(1).filter(Boolean))
    .map((line) => line.split('\t'))
    .map(([unit, module, result, note = '']) => ({ unit, module, result, note }));
}

export function cataloguePage(allUnits, findings) {
  const units = allUnits
    .filter(({ demoOnly }) => !demoOnly)
    .map((unit) => ({ ...unit, rows: unit.modules.map((module) => rowOf(unit, module, findings)) }));
  return format([INTRODUCTION, '## Units', summary(units), ...units.map(section)].join('\n\n'), {
    parser: 'markdown',
  });
}

function rowOf(unit, module, findings) {
  const row = findings.find((each) => each.unit === unit.name && each.module === module.name);
  if (row && Object.hasOwn(RESULTS, row.result)) return { ...row, ...settingsOf(module) };
  throw new Error(
    `docs/verified needs a row for ${unit.name}, ${module.name}, with one of the results ${Object.keys(RESULTS).join(', ')}.`,
  );
}

/** Nothing for a module whose settings were not tried. */
function settingsOf({ settings, seenToWork }) {
  if (!seenToWork) return { tried: 0, unseen: [] };
  const unseen = settings.filter(({ key }) => !seenToWork.includes(key));
  return { tried: settings.length, unseen: unseen.map(({ key, label }) => label ?? key) };
}

function seenAmong(rows) {
  const tried = rows.reduce((sum, { tried }) => sum + tried, 0);
  return tried > 0 ? `${tried - rows.flatMap(({ unseen }) => unseen).length} of ${tried}` : '';
}

function summary(units) {
  const counts = (rows) =>
    Object.keys(RESULTS).map((result) => rows.filter((row) => row.result === result).length);
  const weight = units.reduce((sum, unit) => sum + unit.weight, 0);
  const all = units.flatMap(({ rows }) => rows);
  return table(
    ['Unit', 'Title', 'Weight', 'Verified', 'Failed', 'Unverified', 'Settings seen to work'],
    [
      ...units.map(({ name, fullname, weight, rows }) => [
        `[${name}](#${name.toLowerCase()})`,
        fullname,
        weight,
        ...counts(rows).map((count) => count || ''),
        seenAmong(rows),
      ]),
      [`${units.length} units`, '', weight, ...counts(all), seenAmong(all)],
    ],
  );
}

/** Modules with the same result and note share a line. */
function section({ name, fullname, author, payload, rows }) {
  const results = Object.entries(RESULTS).flatMap(([result, word]) => {
    const found = rows.filter((row) => row.result === result);
    const lines = [...new Set(found.map(({ note }) => note))].sort().map((note) => {
      const modules = found.filter((row) => row.note === note).map(({ module }) => module);
      return `- **${modules.join('; ')}**${note && `: ${note}`}`;
    });
    return found.length > 0 ? [`${word[0].toUpperCase()}${word.slice(1)}:`, lines.join('\n')] : [];
  });
  const unseen = rows
    .filter(({ unseen }) => unseen.length > 0)
    .map(({ module, unseen }) => `- **${module}**: ${unseen.join(', ')}`);
  return [
    `## ${name}`,
    `${fullname}, by ${author.replace(/\.$/, '')}. Needs ${payload.map((zip) => `\`${zip}\``).join(', ')}.`,
    ...results,
    ...(unseen.length > 0 ? ['Settings that were not seen to work:', unseen.join('\n')] : []),
  ].join('\n\n');
}

function table(head, rows) {
  const line = (cells) => `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}

// Writes docs/catalogue.md from the built units and docs/verified/*.tsv: npm run build && node scripts/catalogue.js
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format } from 'prettier';

const DOCS = fileURLToPath(new URL('../docs', import.meta.url));

export const PAGE = join(DOCS, 'catalogue.md');

export const RESULTS = { verified: 'verified', failed: 'failed', 'no-payload': 'unverified' };

const INTRODUCTION = `# Catalogue

The units that come with dotscr. Each needs \`__main__.zip\` and the zips named here in the payloads folder
([images](images.md)). \`dotscr list-units\` shows which you have, and \`--modules\` adds every setting. A unit's
weight is its share of random picks, divided equally among its modules.

| Result | Meaning |
| --- | --- |
| verified | A few seconds were recorded on Windows 3.1, with Microsoft's SVGA256 and Sound Blaster drivers, and the frames showed this saver. |
| failed | It was recorded and did not work. The note gives the cause. |
| unverified | The payload was not to be had. The unit follows what dot_scr records of the program, and is tested on synthetic files only. |

Where a note says that a setting changed the picture, two values were recorded from one seed and compared. Other settings
are known by the keys that the program holds. Results and notes are model-labelled, from contact sheets. \`node scripts/catalogue.js\` makes this page from the units
and the files in [verified/](verified).`;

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
  if (row && Object.hasOwn(RESULTS, row.result)) return row;
  throw new Error(
    `docs/verified needs a row for ${unit.name}, ${module.name}, with one of the results ${Object.keys(RESULTS).join(', ')}.`,
  );
}

function summary(units) {
  const counts = (rows) =>
    Object.keys(RESULTS).map((result) => rows.filter((row) => row.result === result).length);
  const weight = units.reduce((sum, unit) => sum + unit.weight, 0);
  return table(
    ['Unit', 'Title', 'Weight', 'Verified', 'Failed', 'Unverified'],
    [
      ...units.map(({ name, fullname, weight, rows }) => [
        `[${name}](#${name.toLowerCase()})`,
        fullname,
        weight,
        ...counts(rows).map((count) => count || ''),
      ]),
      [`${units.length} units`, '', weight, ...counts(units.flatMap(({ rows }) => rows))],
    ],
  );
}

/** A note that every module has is given once. */
function section({ name, fullname, author, payload, rows }) {
  const shared = rows.every(({ note }) => note === rows[0].note) ? rows[0].note : '';
  const modules = Object.entries(RESULTS).flatMap(([result, word]) => {
    const names = rows.filter((row) => row.result === result).map(({ module }) => module);
    return names.length > 0 ? [`- **${word[0].toUpperCase()}${word.slice(1)}:** ${names.join('; ')}`] : [];
  });
  const noted = rows.filter(({ note }) => note && !shared).map(({ module, note }) => [module, note]);
  return [
    `## ${name}`,
    `${fullname}, by ${author.replace(/\.$/, '')}. Needs ${payload.map((zip) => `\`${zip}\``).join(', ')}.`,
    modules.join('\n'),
    shared || (noted.length > 0 ? table(['Module', 'Note'], noted) : ''),
  ].join('\n\n');
}

function table(head, rows) {
  const line = (cells) => `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}

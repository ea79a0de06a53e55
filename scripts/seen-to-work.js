// Adds the settings that surveys saw to work to units/seen-to-work.json: node scripts/seen-to-work.js REPORT.json...
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';

const FILE = fileURLToPath(new URL('../units/seen-to-work.json', import.meta.url));
const read = (file) => JSON.parse(readFileSync(file, 'utf8'));
const sorted = (object) => Object.fromEntries(Object.entries(object).sort(([a], [b]) => (a < b ? -1 : 1)));

const units = read(FILE);
for (const { unit, module, settings } of process.argv.slice(2).flatMap((file) => read(file).modules)) {
  if (!settings?.length) continue;
  const seen = settings.filter(({ difference }) => difference).map(({ key }) => key);
  const keys = [...new Set([...(units[unit]?.[module] ?? []), ...seen])].sort();
  units[unit] = sorted({ ...units[unit], [module]: keys });
}
const options = { ...(await resolveConfig(FILE)), parser: 'json' };
writeFileSync(FILE, await format(JSON.stringify(sorted(units), null, 2), options));

import type { Config } from '../../config/config.js';
import { fileNameOf, isDosName } from '../../system/containers/paths.js';
import { MAIN_ZIP, zipsIn } from '../../windows/image.js';
import { listZip } from '../../windows/payload.js';
import type { UnitFacts } from './unit-file.js';

/** What would keep a saver from working although it has been imported. */
export function saverWarnings(savers: UnitFacts[], files: string[], image: string[]): string[] {
  const warnings = savers.flatMap(({ file, libraries = [] }) => {
    const names = libraries.filter((name) => !image.some((path) => fileNameOf(path) === name)).join(' and ');
    return names
      ? `${file} needs ${names}. Put that in a folder with the screensaver, and import the folder with --force.`
      : [];
  });
  const unreachable = files.filter((path) => !path.split('/').every(isDosName));
  if (unreachable.length > 0) {
    const names = unreachable.slice(0, 5).map((path) => JSON.stringify(path));
    warnings.push(
      `DOSBox opens only names of 8.3 characters without accents, so a screensaver cannot ask for ` +
        `${names.join(', ')}${unreachable.length > 5 ? ' and others' : ''}.`,
    );
  }
  return warnings;
}

/** None if there is no readable image, which is reported elsewhere. */
export async function imageFiles({ paths }: Config): Promise<string[]> {
  const main = zipsIn(paths.payloads, false).get(MAIN_ZIP);
  return main === undefined ? [] : listZip(main).catch(() => []);
}

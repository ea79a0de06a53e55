import type { AddOn } from '../../plugins/units/add-on.js';

const HEADING = '// Written by "dotscr import", and yours to edit: see docs/units.md.';

export interface UnitFacts {
  name: string;
  fullname: string;
  author: string;
  zip: string;
  /** The saver's path on the drive. */
  file: string;
  /** The libraries that it needs from the image. */
  libraries?: string[];
  sound: boolean;
  still: boolean;
}

/**
 * The source of an imported saver's unit. Owners keep these files for good, so it uses nothing but two of
 * the package's exports. Every value is written as JSON, which keeps a title from becoming code.
 */
export function unitFile({
  name,
  fullname,
  author,
  zip,
  file,
  libraries = [],
  sound,
  still,
}: UnitFacts): string {
  const text = JSON.stringify;
  return `${HEADING}
import { defineUnit, screensaver } from "dotscr";

export default defineUnit({
  name: ${text(name)},
  fullname: ${text(fullname)},
  author: ${text(author)},
  payload: [${text(zip)}],
  requires: [${[file, ...libraries].map((each) => text(each)).join(', ')}],
  create: () => ({
    files: screensaver(${text(file)}),
    sound: ${sound},
    dosbox: { start: "auto" },${still ? '\n    normal: { still: true, blank: true },' : ''}
  }),
});
`;
}

/** The source of an imported module's unit, which is plain data. */
export function addOnFile(addOn: AddOn): string {
  return `${HEADING}\nexport default ${JSON.stringify(addOn, null, 2)};\n`;
}

export interface UnitFacts {
  name: string;
  fullname: string;
  author: string;
  zip: string;
  /** The saver's path on the drive. */
  file: string;
  sound: boolean;
  still: boolean;
}

/**
 * The source of an imported saver's unit. Owners keep these files for good, so it uses nothing but two of
 * the package's exports. Every value is written as JSON, which keeps a title from becoming code.
 */
export function unitFile({ name, fullname, author, zip, file, sound, still }: UnitFacts): string {
  const text = JSON.stringify;
  return `// Written by "dotscr import", and yours to edit: see docs/units.md.
import { defineUnit, screensaver } from "dotscr";

export default defineUnit({
  name: ${text(name)},
  fullname: ${text(fullname)},
  author: ${text(author)},
  payload: [${text(zip)}],
  requires: [${text(file)}],
  create: () => ({
    files: screensaver(${text(file)}),
    sound: ${sound},
    dosbox: { start: "auto" },${still ? '\n    normal: { still: true, blank: true },' : ''}
  }),
});
`;
}

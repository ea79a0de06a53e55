import { defineUnit, type LineEdit, range, screensaver, type UnitDefinition } from 'dotscr';
import { replaceKeys } from '../microsoft/replace-keys.js';

export interface Edition extends Pick<UnitDefinition, 'name' | 'fullname'> {
  /** The saver and its INI file, in `WINDOWS`. */
  program: string;
  ini: string;
  collections: string[];
  /** How many pictures each collection has. */
  pictures: number;
  select(collection: string, firstRelease?: boolean): LineEdit[];
}

/** A release of Microsoft Scenes, whose modules are its collections of pictures. */
export function scenes({
  name,
  fullname,
  collections,
  pictures,
  select,
  ...edition
}: Edition): UnitDefinition {
  const [program, ini] = [`WINDOWS/${edition.program}`, `WINDOWS/${edition.ini}`];
  return defineUnit({
    name,
    fullname,
    author: 'Microsoft',
    weight: collections.length,
    payload: [`${name}.zip`],
    packages: [{ zip: `${name}.zip`, marks: [edition.program], windows: [edition.ini], followPaths: true }],
    requires: [program, ini],
    modules: collections.map((collection) => ({ name: collection, listed: { file: ini, as: collection } })),
    // They count from 1: with 0 the saver asks to be installed again.
    settings: [range('NextPicture', 1, pictures, { label: 'First Picture' })],
    // A picture stays for a minute or more.
    normal: { still: true },
    create: ({ module, values, firstRelease }) => ({
      files: screensaver(program, { [ini]: [...select(module.name, firstRelease), replaceKeys(values)] }),
    }),
  });
}

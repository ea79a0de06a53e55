import { editSection, type LineEdit } from 'dotscr';
import type { AddOns, ModuleFile, Package } from '../import/types.js';

export const INI = 'WINDOWS/ANTSW.INI';
export const LIST = 'Intermission Extensions';

interface Listed {
  title: string;
  file?: string;
}

/** What the engine writes before the title of a cartoon, and of a program. */
const FLAGS = { cartoon: 's4621', program: 's4620' };
/** The offset of the title in a cartoon's file. */
const CARTOON_TITLE = 96;
const STRING_TABLE = 6;

/** Each collection comes with the whole engine. `declare` makes a module of its unit from an add-on. */
export function intermissionPackage(
  { zip, files, windows = [] }: Pick<Package, 'zip' | 'files' | 'windows'>,
  modules: Listed[],
  declare: AddOns['declare'],
): Package {
  const titles = new Set(modules.map(({ title }) => title));
  const nameless = modules.some(({ file }) => file === undefined);
  return {
    zip,
    folder: 'SAVER',
    program: 'INTERMIS.EXE',
    marks: modules.flatMap(({ file }) => file ?? []),
    listedMarks: (ini) =>
      (nameless ? ini('ANTSW.INI').entries(LIST) : [])
        .filter(([, value]) => titles.has(value.split('~')[1] ?? ''))
        .map(([file]) => file.toUpperCase()),
    files,
    wholeFolder: true,
    windows: ['ANTSW.INI', 'AD_SND.DLL', 'SSINTERM.SCR', 'SYSTEM/ANTHOOK.386', ...windows],
    register: (files, addOn): Record<string, LineEdit> =>
      files.has(INI)
        ? { [INI]: registerModules(addOn ? [{ title: addOn.name, file: addOn.file }] : modules, files) }
        : {},
    addOns: {
      engine: 'Intermission',
      files: ['*.ASA', '*.IMQ', '*.IMX'],
      read,
      // The cartoon player contains the four-byte signature of each format that it can play.
      plays: ({ name, bytes }, engine) =>
        !name.endsWith('.ASA') || engine.get('SAVER/IMASAPLY.IMQ')?.includes(bytes.subarray(0, 4)) === true,
      declare,
    },
  };
}

/** A module is picked by its position, so the list must have the folder's modules, in the engine's order. */
function registerModules(modules: Listed[], files: ReadonlyMap<string, Buffer>): LineEdit {
  const fileOf = (line: string): string => line.split('=')[0]!.trim().toUpperCase();
  const extensionOf = (file: string): string => file.slice(file.indexOf('.'));
  return editSection(LIST, (all) => {
    const lines = all.filter((line) => files.has(`SAVER/${fileOf(line)}`));
    for (const { title, file = '' } of modules) {
      if (
        !files.has(`SAVER/${file}`) ||
        lines.some((line) => fileOf(line) === file && line.includes(`~${title}~`))
      )
        continue;
      const others = lines.map(fileOf);
      const isBefore = (other: string): boolean =>
        extensionOf(other) === extensionOf(file)
          ? other < file
          : rankOf(extensionOf(other)) < rankOf(extensionOf(file));
      const line = `${file}=${file.endsWith('.ASA') ? FLAGS.cartoon : FLAGS.program}~${title}~`;
      if (others.includes(file)) lines[others.indexOf(file)] = line;
      else lines.splice(others.findLastIndex(isBefore) + 1, 0, line);
    }
    return [...lines, ...all.filter((line) => line.trim() === '')];
  });
}

/** The engine's own kind of module comes first, and then each player's. */
function rankOf(ending: string): string {
  return ending === '.IMQ' ? '' : ending;
}

function read(file: ModuleFile): ReturnType<AddOns['read']> {
  const { name, bytes } = file;
  const text = bytes.toString('latin1');
  const isCartoon = name.endsWith('.ASA');
  const isModule = isCartoon
    ? text.startsWith('Ani')
    : /SAVER(MAIN|DRAW)/.test(text) && !/^IM.*PLY\./.test(name);
  if (!isModule) return undefined;
  const listed = file.ini('ANTSW.INI').get(LIST, name)?.split('~')[1];
  const title =
    listed ??
    (isCartoon ? text.slice(CARTOON_TITLE, CARTOON_TITLE + 60).split('\0')[0] : titleOf(file)) ??
    '';
  const module = {
    name: title.replace(/[~[\]\p{Cc}]/gu, '').trim() || name.replace(/\..*/, ''),
    file: name,
    sound: isCartoon || file.resource('IMSOUND') !== undefined,
    // Such modules predate fast machines, and draw as fast as they can.
    ...(name.endsWith('.IMX') && { cycles: 5000, delay: 2000 }),
    ...(/requires 256 colo/i.test(text) && { colours: 256 as const }),
  };
  return { module };
}

/** A program declares no title. Most have it as string 1, or among their first texts, as their INI section. */
function titleOf(file: ModuleFile): string | undefined {
  const strings = file.resource(STRING_TABLE, 1);
  if (strings?.[0] === 0 && strings[1]) return strings.toString('latin1', 2, 2 + strings[1]);
  const texts = file.data
    .toString('latin1')
    .split('\0')
    .filter((text) => /^[A-Z][ -~]{2,39}$/.test(text) && !/\.[a-z]{3}$/i.test(text));
  return texts.find((text) => text.toUpperCase().startsWith(file.name.slice(0, 4))) ?? texts[0];
}

import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Choice, choice, type Setting, THEME_KEYS } from '../../plugins/units/settings.js';
import { rawValues } from '../../plugins/units/values.js';
import type { SettingValues, ThemeChoice } from '../../recipe.js';
import { dosPath, isClutter } from '../../system/containers/paths.js';
import { type Logger, WarningThrottle } from '../../system/context.js';
import { codeOf } from '../../system/errors.js';
import { sameName } from '../../system/names.js';
import { decodeText, splitLines } from '../../system/text.js';
import type { Drive } from '../../windows/drive.js';
import { editSection, setKey, setKeys } from '../../windows/edits.js';
import { WIN_INI, WindowsIni } from '../../windows/ini.js';
import type { Editor } from './edit.js';
import { decoderFor, isTile, UnusablePicture } from './wallpaper.js';

const NONE = '(None)';
const DEFAULT_SCHEME = 'Windows Default';
const INI_NAME = /^[^.].*\.ini$/i;
const DOS_BITMAP_NAME = /^[\w!#$%&~-]{1,8}\.bmp$/i;
/** The name on drive C: of a wallpaper whose own name is not an 8.3 name that ends in .BMP. */
const STAGED_NAME = 'DOTSCR.BMP';

/** One command may stage many times, and should warn of each file only once. */
const skipWarnings = new WarningThrottle();

/** The keys of `[colors]` in WIN.INI, in the order of a scheme's values in CONTROL.INI. */
const ELEMENTS = `Background AppWorkspace Window WindowText Menu MenuText ActiveTitle InactiveTitle TitleText
  ActiveBorder InactiveBorder WindowFrame Scrollbar ButtonFace ButtonShadow ButtonText GrayText Hilight
  HilightText InactiveTitleText ButtonHilight`.split(/\s+/);

/** The desktop's colour scheme, pattern and wallpaper, with the choices found in the image and in `folders`. */
export function themeSettings(drive: Drive, folders: string[], log: Logger): Setting[] {
  const inis = [drive.ini('WINDOWS/CONTROL.INI'), ...folders.flatMap(inisIn)];
  const choicesIn = (section: string, valid: RegExp): Choice[] =>
    inis
      .flatMap((ini) => ini.entries(section))
      .map(([label, value]) => ({ label, value: value.replace(/[;#].*/, '').trim() }))
      .filter(({ value }) => valid.test(value));
  const schemes = choicesIn('color schemes', /^[\da-f]{1,8}(\s*,\s*[\da-f]{1,8}){12,}$/i);
  const patterns = choicesIn('patterns', /^\d{1,3}(\s+\d{1,3}){7}$/);
  const wallpapers = wallpapersIn(drive, folders, log);
  const { scheme, pattern, wallpaper } = THEME_KEYS;
  return [
    choice(scheme[0], distinct([{ label: DEFAULT_SCHEME, value: '' }, ...schemes]), { label: scheme[1] }),
    choice(pattern[0], distinct([{ label: NONE, value: NONE }, ...patterns])),
    choice(wallpaper[0], [{ label: NONE, value: '' }, { label: 'None', value: '' }, ...wallpapers], {
      // A wallpaper hides the pattern and the colour, so half of all desktops get none.
      random: [NONE, ...wallpapers.flatMap(({ label }) => [label, NONE])],
    }),
  ];
}

/** The values of the theme's settings, and the wallpaper's bitmap for drive C:. */
interface Theme {
  chosen: SettingValues;
  bitmap?: Buffer;
}

/**
 * Loads the wallpaper's bitmap with `read`. If that fails, it is an error if the wallpaper was requested. One that the
 * seed chose is left out with a warning.
 */
export async function loadTheme(
  { settings, chosen, isRequested }: { settings: Setting[]; chosen: SettingValues; isRequested: boolean },
  read: (file: string) => Promise<Buffer>,
  log: Logger,
): Promise<Theme> {
  const file = toThemeChoice(rawValues(settings, chosen)).wallpaper;
  try {
    return { chosen, bitmap: file ? await read(file) : undefined };
  } catch (error) {
    if (isRequested || !(error instanceof UnusablePicture)) throw error;
    log.warn(`${error.message} This run has no wallpaper.`);
    return { chosen: { ...chosen, [THEME_KEYS.wallpaper[0]]: NONE } };
  }
}

export function themeEditor(drive: Drive, settings: Setting[], { chosen, bitmap }: Theme): Editor {
  const labels = toThemeChoice(chosen);
  const { scheme, pattern } = toThemeChoice(rawValues(settings, chosen));
  const name = DOS_BITMAP_NAME.test(labels.wallpaper) ? labels.wallpaper : STAGED_NAME;
  const wallpaper = bitmap ? name : NONE;
  const target = `WINDOWS/${wallpaper}`;
  const isMissing = bitmap && !(drive.has(target) && drive.read(target).equals(bitmap));
  const tiled = bitmap && isTile(bitmap) ? 1 : 0;
  return {
    name: 'The theme',
    files: {
      [WIN_INI]: [
        setKeys('Desktop', { Pattern: pattern, Wallpaper: wallpaper, TileWallPaper: tiled }),
        editSection('colors', () => colourLines(scheme)),
      ],
      'WINDOWS/CONTROL.INI': setKey('current', 'color schemes', labels.scheme),
    },
    filesCustom: isMissing ? { [target]: (_, path) => writeFileSync(path, bitmap) } : {},
  };
}

export function toThemeChoice(values: SettingValues): ThemeChoice {
  const valueOf = (part: keyof ThemeChoice): string => String(values[THEME_KEYS[part][0]]);
  return { scheme: valueOf('scheme'), pattern: valueOf('pattern'), wallpaper: valueOf('wallpaper') };
}

export function fromThemeChoice(theme: ThemeChoice): SettingValues {
  const { scheme, pattern, wallpaper } = THEME_KEYS;
  return { [scheme[0]]: theme.scheme, [pattern[0]]: theme.pattern, [wallpaper[0]]: theme.wallpaper };
}

/** A scheme's values are hexadecimal, with blue in the high byte. The default scheme has no lines. */
function colourLines(scheme: string): string[] {
  const colours = scheme.split(',').filter(Boolean).slice(0, ELEMENTS.length);
  const lines = colours.map((hex, i) => {
    const bgr = parseInt(hex, 16);
    return `${ELEMENTS[i]}=${bgr & 255} ${(bgr >> 8) & 255} ${(bgr >> 16) & 255}`;
  });
  return lines.length > 0 ? [...lines, ''] : [];
}

function inisIn(folder: string): WindowsIni[] {
  return namesIn(folder)
    .filter((name) => INI_NAME.test(name))
    .map((name) => new WindowsIni(splitLines(decodeText(readFileSync(join(folder, name))))));
}

/** Windows' own bitmaps, and the pictures in `folders`. A name that is taken gets a number. */
function wallpapersIn(drive: Drive, folders: string[], log: Logger): Choice[] {
  const own = drive.list('WINDOWS').filter((name) => DOS_BITMAP_NAME.test(name));
  const wallpapers = own.map((name) => ({ label: name, value: drive.path(`WINDOWS/${name}`) }));
  const isTaken = (name: string): boolean => wallpapers.some(({ label }) => sameName(label, name));
  for (const folder of folders) {
    for (const name of namesIn(folder)) {
      if (INI_NAME.test(name) || isClutter(name.toUpperCase())) continue;
      const file = join(folder, name);
      const problem = whyNotAPicture(file);
      if (problem && skipWarnings.shouldWarn(file, new Date()))
        log.warn(`Skipped ${file}: ${problem}. Move it out of the themes folder.`);
      if (problem) continue;
      let label = DOS_BITMAP_NAME.test(name) ? dosPath(name) : name.trim();
      for (let number = 2; isTaken(label); number++) label = `${name} (${number})`;
      wallpapers.push({ label, value: file });
    }
  }
  return wallpapers;
}

function whyNotAPicture(file: string): string | undefined {
  try {
    return statSync(file).isFile() && decoderFor(file)
      ? undefined
      : 'it is not a BMP, RLE, PNG, JPEG or GIF picture';
  } catch (error) {
    return `it cannot be read (${codeOf(error)})`;
  }
}

function namesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder).sort() : [];
}

/** Keeps the first of each name, so the image's own choices win. */
function distinct(choices: Choice[]): Choice[] {
  const names = choices.map(({ label }) => String(label).toLowerCase());
  return choices.filter(({ label }, index) => names.indexOf(String(label).toLowerCase()) === index);
}

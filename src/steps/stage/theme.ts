import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Choice, choice, type Setting, THEME_KEYS } from '../../plugins/units/settings.js';
import { rawValues } from '../../plugins/units/values.js';
import type { SettingValues, ThemeChoice } from '../../recipe.js';
import { dosPath } from '../../system/containers/paths.js';
import { decodeText, splitLines } from '../../system/text.js';
import type { Drive } from '../../windows/drive.js';
import { editSection, setKey, setKeys } from '../../windows/edits.js';
import { WIN_INI, WindowsIni } from '../../windows/ini.js';
import type { Editor } from './edit.js';

const NONE = '(None)';
const DEFAULT_SCHEME = 'Windows Default';

/** The keys of `[colors]` in WIN.INI, in the order of a scheme's values in CONTROL.INI. */
const ELEMENTS = `Background AppWorkspace Window WindowText Menu MenuText ActiveTitle InactiveTitle TitleText
  ActiveBorder InactiveBorder WindowFrame Scrollbar ButtonFace ButtonShadow ButtonText GrayText Hilight
  HilightText InactiveTitleText ButtonHilight`.split(/\s+/);

/** The desktop's colour scheme, pattern and wallpaper, with the choices found in the image and in `folders`. */
export function themeSettings(drive: Drive, folders: string[]): Setting[] {
  const inis = [drive.ini('WINDOWS/CONTROL.INI'), ...folders.flatMap(inisIn)];
  const choicesIn = (section: string, valid: RegExp): Choice[] =>
    inis
      .flatMap((ini) => ini.entries(section))
      .map(([label, value]) => ({ label, value: value.replace(/[;#].*/, '').trim() }))
      .filter(({ value }) => valid.test(value));
  const schemes = choicesIn('color schemes', /^[\da-f]{1,8}(\s*,\s*[\da-f]{1,8}){12,}$/i);
  const patterns = choicesIn('patterns', /^\d{1,3}(\s+\d{1,3}){7}$/);
  const wallpapers = distinct([drive.path('WINDOWS'), ...folders].flatMap(wallpapersIn));
  const { scheme, pattern, wallpaper } = THEME_KEYS;
  return [
    choice(scheme[0], distinct([{ label: DEFAULT_SCHEME, value: '' }, ...schemes]), { label: scheme[1] }),
    choice(pattern[0], distinct([{ label: NONE, value: NONE }, ...patterns])),
    choice(wallpaper[0], [{ label: NONE, value: '' }, { label: 'None', value: '' }, ...wallpapers], {
      // Half of all desktops have no wallpaper, which would hide the pattern and the colour.
      random: [NONE, ...wallpapers.flatMap(({ label }) => [label, NONE])],
    }),
  ];
}

export function themeEditor(drive: Drive, settings: Setting[], chosen: SettingValues): Editor {
  const labels = toThemeChoice(chosen);
  const { scheme, pattern, wallpaper: bitmap } = toThemeChoice(rawValues(settings, chosen));
  const wallpaper = bitmap ? labels.wallpaper : NONE;
  const target = `WINDOWS/${wallpaper}`;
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
    filesCustom: bitmap && !drive.has(target) ? { [target]: (_, path) => copyFileSync(bitmap, path) } : {},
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
  return filesIn(folder, /^[^.].*\.ini$/i).map(
    (name) => new WindowsIni(splitLines(decodeText(readFileSync(join(folder, name))))),
  );
}

function wallpapersIn(folder: string): Choice[] {
  return filesIn(folder, /^[\w!#$%&~-]{1,8}\.bmp$/i).map((name) => ({
    label: dosPath(name),
    value: join(folder, name),
  }));
}

function filesIn(folder: string, pattern: RegExp): string[] {
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  return names.filter((name) => pattern.test(name));
}

/** A small picture is tiled, and one that is wider than half the screen is centred. */
function isTile(bitmap: string): boolean {
  const bytes = readFileSync(bitmap);
  return bytes.length < 22 || bytes.readUInt16LE(18) <= 320;
}

/** Keeps the first of each name, so the image's own choices win. */
function distinct(choices: Choice[]): Choice[] {
  const names = choices.map(({ label }) => String(label).toLowerCase());
  return choices.filter(({ label }, index) => names.indexOf(String(label).toLowerCase()) === index);
}

import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Choice, choice, type Setting, THEME_KEYS } from '../../plugins/units/settings.js';
import type { UnitInstance, UnitRun } from '../../plugins/units/unit.js';
import { dosPath } from '../../system/containers/paths.js';
import { decodeText, splitLines } from '../../system/text.js';
import type { Drive } from '../../windows/drive.js';
import { editSection, setKey, setKeys } from '../../windows/edits.js';
import { WindowsIni } from '../../windows/ini.js';

const NONE = '(None)';
const DEFAULT_SCHEME = 'Windows Default';

/** The keys of `[colors]` in WIN.INI, in the order of a scheme's values in CONTROL.INI. */
const ELEMENTS = `Background AppWorkspace Window WindowText Menu MenuText ActiveTitle InactiveTitle TitleText
  ActiveBorder InactiveBorder WindowFrame Scrollbar ButtonFace ButtonShadow ButtonText GrayText Hilight
  HilightText InactiveTitleText ButtonHilight`.split(/\s+/);

export interface ThemeUnit {
  settings: Setting[];
  create(run: Pick<UnitRun, 'settings' | 'values'>): UnitInstance;
}

/** The unit that dresses the desktop, from what the image and the theme folders offer. */
export function themeUnit(drive: Drive, folders: string[]): ThemeUnit {
  const inis = [drive.ini('WINDOWS/CONTROL.INI'), ...folders.flatMap(inisIn)];
  const offered = (section: string, form: RegExp): Choice[] =>
    inis
      .flatMap((ini) => ini.entries(section))
      .map(([label, value]) => ({ label, value: value.replace(/[;#].*/, '').trim() }))
      .filter(({ value }) => form.test(value));
  const wallpapers = distinct([drive.path('WINDOWS'), ...folders].flatMap(wallpapersIn));
  const { scheme, pattern, wallpaper } = THEME_KEYS;
  const schemes = offered('color schemes', /^[\da-f]{1,8}(\s*,\s*[\da-f]{1,8}){12,}$/i);
  const patterns = offered('patterns', /^\d{1,3}(\s+\d{1,3}){7}$/);

  return {
    settings: [
      choice(scheme[0], distinct([{ label: DEFAULT_SCHEME, value: '' }, ...schemes]), { label: scheme[1] }),
      choice(pattern[0], distinct([{ label: NONE, value: NONE }, ...patterns])),
      choice(wallpaper[0], [{ label: NONE, value: '' }, { label: 'None', value: '' }, ...wallpapers], {
        // Half of all desktops have no wallpaper, which would hide the pattern and the colour.
        random: [NONE, ...wallpapers.flatMap(({ label }) => [label, NONE])],
      }),
    ],
    create({ settings, values }) {
      const picture = String(values[wallpaper[0]]);
      const name = picture ? String(settings[wallpaper[0]]) : NONE;
      const ours = picture !== '' && !drive.has(`WINDOWS/${name}`);
      return {
        files: {
          'WINDOWS/WIN.INI': [
            setKeys('Desktop', {
              Pattern: values[pattern[0]] ?? NONE,
              Wallpaper: name,
              TileWallPaper: picture && isTile(picture) ? 1 : 0,
            }),
            editSection('colors', () => colourLines(String(values[scheme[0]]))),
          ],
          'WINDOWS/CONTROL.INI': setKey('current', 'color schemes', settings[scheme[0]] ?? DEFAULT_SCHEME),
        },
        filesCustom: ours
          ? { [`WINDOWS/${name}`]: (_, destination) => copyFileSync(picture, destination) }
          : {},
      };
    },
  };
}

/** A scheme's values are hexadecimal, with blue in the high byte. The default scheme is no lines at all. */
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

function filesIn(folder: string, form: RegExp): string[] {
  return existsSync(folder)
    ? readdirSync(folder)
        .filter((name) => form.test(name))
        .sort()
    : [];
}

/** A small picture is tiled, and one that is wider than half the screen is centred. */
function isTile(bitmap: string): boolean {
  const bytes = readFileSync(bitmap);
  return bytes.length < 22 || bytes.readUInt16LE(18) <= 320;
}

/** The first of each name wins, so the image's own come before ours. */
function distinct(choices: Choice[]): Choice[] {
  const names = choices.map(({ label }) => String(label).toLowerCase());
  return choices.filter(({ label }, index) => names.indexOf(String(label).toLowerCase()) === index);
}

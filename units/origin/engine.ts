import { addToLoad, type SettingValue, type UnitInstance } from 'dotscr';
import { replaceKeys } from '../microsoft/replace-keys.js';

const INI = 'WINDOWS/ORIGINFX.INI';

/** What the two units of Origin FX have in common. */
export const ORIGIN_FX = {
  fullname: 'Origin FX',
  author: 'Origin Systems',
  payload: ['ORIGINFX.zip'],
  packages: [
    {
      zip: 'ORIGINFX.zip',
      folder: 'ORIGINFX',
      marks: ['ORIGINFX.EXE'],
      wholeFolder: true,
      windows: ['ORIGINFX.INI'],
    },
  ],
  requires: ['ORIGINFX/ORIGINFX.EXE', INI],
};

/** Starts the engine with Windows and these keys in its INI file. Its shortest time-out is a minute. */
export function startOriginFx(keys: Record<string, SettingValue>): UnitInstance {
  return {
    dosbox: { start: { after: 'ORIGINFX.EXE', delay: 62_000 } },
    files: {
      'WINDOWS/WIN.INI': addToLoad('C:\\ORIGINFX\\ORIGINFX.EXE'),
      [INI]: replaceKeys(keys),
    },
  };
}

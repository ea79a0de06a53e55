import { editSection } from 'dotscr';
import type { AddOns, Package } from '../import/types.js';
import { readModule } from './module-file.js';
import { ADS_1, ADS_2, AS3, type ListFormat } from './module-list.js';
import { type AfterDarkModule, type Collection, declareModule } from './module.js';

const AFTER_DARK = { folder: 'AFTERDRK', signature: 'Berkeley' };
/** What the modules of versions 1 and 2 keep in WINDOWS: their list, the settings, and texts. */
const SETTINGS_FILES = ['*.ADS', 'AD_PREFS.INI'];

const PREFERENCES = 'WINDOWS/AD_PREFS.INI';

/** All versions on a drive share AD_PREFS.INI, so its paths may point to another version's folder. */
const RESET_PATHS = editSection('After Dark', (lines) =>
  lines.map((line) => line.replace(/^((Private)?Path=).*?(\\?)$/i, '$1C:\\AFTERDRK$3')),
);

export function version1({ payload, modules, extras }: Collection): Package[] {
  return [
    {
      ...AFTER_DARK,
      zip: payload[0]!,
      marks: ['AD.EXE'],
      // A key of its settings that version 2 does not have.
      signature: 'InPasswordMode',
      files: [...modules.map(({ file }) => file), ...(extras?.files ?? [])],
      wholeFolder: true,
      windows: [...SETTINGS_FILES, 'GRAFSTAT.TXT'],
      register: registerModules(ADS_1, modules),
      addOns: addOns(ADS_1, '', 80),
    },
  ];
}

/** Version 2 is a payload of its own, which all its collections share. */
const ENGINE_2: Package = {
  ...AFTER_DARK,
  zip: 'ADARK20.zip',
  marks: ['AD.EXE'],
  signature: 'AD_SND',
  files: ['ADINIT.EXE', 'AD_LIB.DLL', 'AD_*.DRV'],
  windows: ['ADMODULE.ADS', 'AD_PREFS.INI', 'AD_RSRC.DLL', 'AD_SND.DLL', 'SSADARK.SCR', 'SYSTEM/AD.386'],
  register: registerModules(ADS_2, [{ name: 'Starry Night', file: 'AD.EXE' }]),
  addOns: addOns(ADS_2, '', 80),
};

export function version2({ payload, modules, extras }: Collection): Package[] {
  const own = { ...AFTER_DARK, ...extras, zip: payload[1]!, marks: programsOf(modules) };
  return [
    ENGINE_2,
    { ...own, windows: ['ADMODULE.ADS', ...(own.windows ?? [])], register: registerModules(ADS_2, modules) },
  ];
}

/** Each collection for version 3 comes with the whole engine, and keeps its modules in folders. */
export function version3({ payload, modules, extras }: Collection): Package[] {
  const marks = programsOf(modules);
  return [
    {
      ...AFTER_DARK,
      zip: payload[0]!,
      program: 'ADW30.EXE',
      marks,
      files: [...new Set(marks.map((file) => file.replace(/[^/]*$/, '*'))), ...(extras?.files ?? [])],
      wholeFolder: true,
      windows: ['AD_PREFS.INI', 'AD_RSRC.DLL', 'DUNZIP.DLL', 'RESOURCE.DLL', ...(extras?.windows ?? [])],
      register: registerModules(AS3, modules),
      addOns: addOns(AS3, 'ADDONS/', 400),
    },
  ];
}

function programsOf(modules: readonly AfterDarkModule[]): string[] {
  return modules.map(({ file }) => file).filter((file) => file.endsWith('.AD'));
}

/** After Dark lists a module only once its control panel has been opened, and a unit needs the entry. */
function registerModules(
  format: ListFormat,
  modules: readonly Pick<AfterDarkModule, 'name' | 'file'>[],
): Package['register'] {
  return (files, addOn) => {
    let list = files.get(format.path) ?? format.empty;
    if (!list) return {};
    const listed = new Set(format.entries(list).map(({ file }) => file));
    // A collection for version 2 does not hold AD.EXE, which is also Starry Night.
    const present = modules.filter(({ file }) => file === 'AD.EXE' || files.has(`AFTERDRK/${file}`));
    for (const module of addOn ? [addOn] : present)
      if (!listed.has(module.file)) list = format.append(list, module);
    return { [format.path]: list, ...(files.has(PREFERENCES) && !addOn && { [PREFERENCES]: RESET_PATHS }) };
  };
}

function addOns(format: ListFormat, folder: string, bytesPerMs: number): AddOns {
  return {
    engine: 'After Dark',
    files: ['*.AD'],
    read: (file) => readModule(file, folder, bytesPerMs),
    declare: (module) => declareModule(module, format.path),
  };
}

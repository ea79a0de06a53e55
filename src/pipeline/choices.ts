import type { Setting } from '../plugins/units/settings.js';
import type { Module, Unit } from '../plugins/units/validate.js';
import { discoverChoices } from '../plugins/units/values.js';
import { availableModules } from '../steps/pick/availability.js';
import { imageFor } from '../steps/pick/catalogue.js';
import { zipsFor } from '../steps/pick/picked.js';
import { themeSettings } from '../steps/stage/theme.js';
import { unpack } from '../steps/stage/unpack.js';
import { messageOf } from '../system/errors.js';
import { packagePath } from '../system/package-root.js';
import { withScratch } from '../system/scratch.js';
import { Drive } from '../windows/drive.js';
import type { Image, Zip } from '../windows/image.js';
import type { App } from './app.js';

/** Settings whose choices come from files, such as fonts and wallpapers, with those choices filled in. */
export interface FoundSettings {
  modules: Map<Module, Setting[]>;
  theme?: Setting[];
}

/**
 * Unpacks a unit's zips to find its settings' choices. If that fails the result is incomplete, and no error is
 * thrown: a run of that unit will report it.
 */
export async function findSettings(unit: Unit, defaultImage: Image, app: App): Promise<FoundSettings> {
  const found: FoundSettings = { modules: new Map() };
  try {
    const image = await imageFor(unit, defaultImage);
    const modules = await availableModules(unit, image);
    if (modules.length === 0) return found;
    await withUnpacked(zipsFor(unit, image), app, (drive, theme) => {
      found.theme = theme;
      for (const module of modules) found.modules.set(module, discoverChoices(module.settings, drive));
    });
  } catch (error) {
    app.context.signal.throwIfAborted();
    app.context.log.debug(`Cannot find the choices of ${unit.name}: ${messageOf(error)}`);
  }
  return found;
}

/** The colour schemes, patterns and wallpapers that every unit can have. */
export function findTheme(image: Image, app: App): Promise<Setting[]> {
  return withUnpacked([image.main], app, (_, theme) => theme);
}

export function hasChoicesToFind(setting: Setting): boolean {
  return setting.kind === 'choice' && setting.discover !== undefined;
}

function withUnpacked<T>(zips: Zip[], app: App, read: (drive: Drive, theme: Setting[]) => T): Promise<T> {
  const { config, context } = app;
  return withScratch(async (dir) => {
    const drive = new Drive(dir);
    await unpack(zips, drive, context);
    return read(drive, themeSettings(drive, [packagePath('themes'), config.paths.themes], context.log));
  });
}

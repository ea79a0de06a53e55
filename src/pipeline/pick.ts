import type { ModuleInfo, RunRequest } from '../plugins/extensions/extension.js';
import { nameOf } from '../plugins/units/module-name.js';
import { withoutOwnerOnly } from '../plugins/units/values.js';
import type { Archive } from '../steps/archive/archive.js';
import { allAvailableModules, openCatalogue } from '../steps/pick/catalogue.js';
import { shortlist, type Shortlist } from '../steps/pick/shortlist.js';
import { namesOf } from '../steps/pick/picked.js';
import { weightOf } from '../steps/pick/weights.js';
import { Failure } from '../system/errors.js';
import type { App } from './app.js';
import { Picker } from './picker.js';
import { isOwnPick } from './request.js';

export async function openPicker(request: RunRequest, archive: Archive, app: App): Promise<Picker> {
  try {
    return new Picker(await shortlistFor(request, app), request, archive, app);
  } catch (error) {
    if (isOwnPick(request) && (await app.extensions.suspendFailedExtension(error)))
      return openPicker(request, archive, app);
    throw error;
  }
}

/** The modules that a random pick could choose, as extensions see them. */
export async function pickableModules({ config, context }: App): Promise<ModuleInfo[]> {
  const catalogue = await openCatalogue(config, context.log);
  return (await allAvailableModules(catalogue, context.log))
    .filter((entry) => weightOf(entry, config) > 0 && !catalogue.failed.has(entry.unit))
    .map(({ unit, module: { name, settings } }) => ({
      unit: unit.name,
      fullname: unit.fullname,
      module: name,
      settings: settings.map(withoutOwnerOnly),
    }));
}

/** The modules that would meet a request, after the extensions have had their say. */
async function shortlistFor(request: RunRequest, { config, context, extensions }: App): Promise<Shortlist> {
  const list = await shortlist(await openCatalogue(config, context.log), request, config, context.log);
  const known = new Set(list.modules.map((entry) => nameOf(namesOf(entry))));
  const changed = await extensions.hooks.chain('candidates', list.candidates, { image: list.image.kind });
  const candidates = changed.filter((candidate) => candidate.weight > 0 && known.has(nameOf(candidate)));
  if (candidates.length > 0) return { ...list, candidates };
  throw new Failure('There is nothing to pick: the "candidates" hooks of the extensions left no module.');
}

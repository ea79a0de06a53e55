import type { App } from '../../pipeline/app.js';
import { openPicker, type Picker } from '../../pipeline/pick.js';
import { type Candidate, nameOf } from '../../plugins/units/module.js';
import type { Archive } from '../../steps/archive/archive.js';
import { suspendedModules } from '../../steps/archive/suspended.js';
import type { Catalogue } from '../../steps/pick/catalogue.js';
import { namesOf, type UnitModule } from '../../steps/pick/picked.js';
import { exclusionOf, weightOf } from '../../steps/pick/shortlist.js';
import { Failure } from '../../system/errors.js';

export interface Odds {
  /** The chance, from 0 to 1, that the next random pick is this module. */
  odds: number;
  /** Why the odds are 0, to complete a sentence that starts with "it". */
  leftOut: string | null;
}

/** The odds of each available module, computed by the same picker that a run uses. */
export async function openOdds(
  catalogue: Catalogue,
  archive: Archive,
  app: App,
): Promise<(entry: UnitModule) => Odds> {
  const { config, context } = app;
  // Owners use this list to find out why a run cannot pick, so an error of the picker is only a warning here.
  const picker: Picker | undefined = await openPicker({}, archive, app, catalogue).catch((error: unknown) => {
    if (context.signal.aborted || !(error instanceof Failure)) throw error;
    return void context.log.warn(error.message);
  });
  const eligible = picker?.eligible() ?? [];
  const suspended = suspendedModules(config, context.now(), archive);

  const whyLeftOut = (entry: UnitModule, name: string): string => {
    const cause = catalogue.failed.get(entry.unit) ?? exclusionOf(entry, config);
    if (cause) return cause;
    if (weightOf(entry, config) === 0)
      return entry.module.ownerOnly
        ? 'can show offensive words, and has no entry in [weights]'
        : 'has a weight of 0';
    if (!picker) return 'cannot be picked until the error above is corrected';
    if (!picker.candidates.some((each) => nameOf(each) === name)) return 'is removed by an extension';
    const until = suspended.find(
      (each) => nameOf(each) === name && each.image === catalogue.image.kind,
    )?.until;
    return until
      ? `is suspended until ${until.toISOString().slice(0, 10)}`
      : 'is recent or upcoming ([pick] avoid_recent)';
  };
  return (entry) => {
    const name = nameOf(namesOf(entry));
    const weight = totalWeight(eligible.filter((each) => nameOf(each) === name));
    return weight > 0
      ? { odds: weight / totalWeight(eligible), leftOut: null }
      : { odds: 0, leftOut: whyLeftOut(entry, name) };
  };
}

function totalWeight(candidates: Candidate[]): number {
  return candidates.reduce((sum, { weight }) => sum + weight, 0);
}

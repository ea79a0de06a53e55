import type { App } from '../../pipeline/app.js';
import { warnOfBroken } from '../../plugins/units/library.js';
import { allAvailableModules, openCatalogue } from '../../steps/pick/catalogue.js';
import { type PickRequest, shortlist } from '../../steps/pick/shortlist.js';
import type { Picked } from '../../steps/pick/picked.js';
import { UsageError } from '../../system/errors.js';
import { seededRandom } from '../../system/random.js';

/** Every available module, whatever its weight, in the same order on every machine. */
export async function picksFor(
  request: PickRequest,
  seed: number,
  { config, context }: App,
): Promise<Picked[]> {
  const catalogue = await openCatalogue(config, context.log);
  const narrowed = request.unit !== undefined || request.module !== undefined;
  if (!narrowed) warnOfBroken(catalogue, context.log);
  const { modules, image } = narrowed
    ? await shortlist(catalogue, request, config, context.log)
    : { modules: await allAvailableModules(catalogue, context.log), image: catalogue.image };
  if (modules.length === 0) {
    throw new UsageError(
      `There is nothing to survey: no unit has its payloads in ${image.folder}. "dotscr list-units" shows what each one needs.`,
    );
  }
  // Each module gets a seed of its own, so that a survey meets many themes and dates.
  return modules.map(({ unit, module }) => {
    const own = seededRandom(seed, `survey ${unit.name}/${module.name}`).integer(0, 2 ** 32 - 1);
    return { unit, module, image, seed: own };
  });
}

import type { Module, Unit } from '../../../plugins/units/validate.js';
import { availableModules, missingFiles, whyUnavailable } from '../../../steps/pick/availability.js';
import { hashZips, type TrialRecord } from '../../../steps/pick/trials.js';
import { Failure } from '../../../system/errors.js';
import { type Image, MAIN_ZIP } from '../../../windows/image.js';
import type { ImportJob } from '../job.js';
import type { PayloadSet } from '../payload-set.js';
import { bootOnce } from '../windows/boot.js';
import { runTrial, type Trial } from './trial.js';

export interface TrialVerdict {
  /** The hash of the zips that were tried. */
  zips: string;
  /** Null if the unit works. Otherwise the rest of a sentence that begins with its name, such as "needs CTL3D.DLL". */
  failure: string | null;
  /** The files that it lacks. A unit that works lacks none. */
  missing: Trial['missing'];
  trial?: Trial;
  /** The unit has all its files, but this import makes no recordings. */
  notTried?: true;
}

/** Runs trials and caches their verdicts, so that no unit is recorded twice with the same zips. */
export class TrialRunner {
  private readonly verdicts = new Map<string, Promise<TrialVerdict>>();
  /** After the first failed trial, Windows is booted with no saver, to see whether it is the image that is at fault. */
  private imageBoot: Promise<unknown> | undefined;

  /** `units` are all the units whose payload the owner has. */
  constructor(
    readonly job: ImportJob,
    readonly units: Unit[],
    private readonly image: Image,
    private readonly canRecord: boolean,
  ) {}

  /** Skips the trial of a unit that passed in an earlier import, unless its zips have changed. */
  trust(unit: Unit, { zips, failure }: TrialRecord): void {
    if (failure === null)
      this.verdicts.set(unit.name + zips, Promise.resolve({ zips, failure, missing: [] }));
  }

  /** Throws if a recording comes to no verdict, or if Windows fails without the unit too. */
  async verdictOn(unit: Unit, payloads = this.job.draft.payloads): Promise<TrialVerdict> {
    const image = { ...this.image, zips: new Map(payloads.zips) };
    const zips = await hashZips(unit, image);
    if (!this.verdicts.has(unit.name + zips))
      this.verdicts.set(
        unit.name + zips,
        this.judge(unit, image, payloads).then((verdict) => ({ zips, ...verdict })),
      );
    return this.verdicts.get(unit.name + zips)!;
  }

  async works(unit: Unit, payloads?: PayloadSet): Promise<boolean> {
    return (await this.verdictOn(unit, payloads)).failure === null;
  }

  private async judge(unit: Unit, image: Image, payloads: PayloadSet): Promise<Omit<TrialVerdict, 'zips'>> {
    const { app, draft, report } = this.job;
    let modules: Module[];
    try {
      modules = await availableModules(unit, image);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return { failure: `has a zip that cannot be read. ${error.message.replace(/\.$/, '')}`, missing: [] };
    }
    if (modules.length === 0) {
      const failure = await whyUnavailable(unit, image);
      return { failure, missing: await missingLibraries(unit, image, payloads) };
    }
    if (!this.canRecord) return { failure: null, missing: [], notTried: true };

    const [first, second] = bestForTrialFirst(modules) as [Module, Module?];
    await this.imageBoot;
    let trial = await runTrial({ unit, module: first, image, seed: 1 }, app);
    if (trial.reason)
      await (this.imageBoot ??= bootOnce(image.main.path, draft.pathOf(MAIN_ZIP), app, 'stored-image'));
    // One broken module should not keep a whole package out.
    const other =
      trial.reason && second ? await runTrial({ unit, module: second, image, seed: 1 }, app) : trial;
    if (trial.reason && !other.reason) {
      report.warnings.push(
        `${unit.name} runs, but its module ${first.name} failed: ${trial.reason.message}.`,
      );
      trial = other;
    }
    app.context.log.info(`Tried ${unit.name}: ${trial.reason?.message ?? 'it runs'}`);
    if (!trial.reason) return { failure: null, missing: [], trial };
    return { failure: `failed its trial: ${trial.reason.message}`, missing: trial.missing, trial };
  }
}

/**
 * Puts the best modules for a trial first. One that may pause takes longer, and one that is built in tests only the
 * engine.
 */
function bestForTrialFirst(modules: Module[]): Module[] {
  const most = Math.max(...modules.map(({ requires }) => requires.length));
  const cost = ({ normal, ownerOnly, requires }: Module): number =>
    Number(Boolean(normal || ownerOnly)) + Number(requires.length < most);
  return modules.toSorted((a, b) => cost(a) - cost(b));
}

/**
 * The required files that are missing and have no folder in the unit. These are libraries, which any payload may
 * supply.
 */
async function missingLibraries(unit: Unit, image: Image, payloads: PayloadSet): Promise<Trial['missing']> {
  if (!unit.payload.every((zip) => payloads.fileOf(zip))) return [];
  const files = new Set([...image.files, ...(await payloads.list(...unit.payload))]);
  const names = unit.modules
    .flatMap((module) => missingFiles(module, files))
    .filter((file) => !/[\\/]/.test(file));
  return [...new Set(names)].map((name) => ({ name: name.toUpperCase(), paths: [], uptime: 0 }));
}

import type { Module, Unit } from '../../../plugins/units/validate.js';
import { availableModules, missingFiles, whyUnavailable } from '../../../steps/pick/availability.js';
import { hashZips, type TrialRecord } from '../../../steps/pick/trials.js';
import { Failure } from '../../../system/errors.js';
import { type Image, MAIN_ZIP } from '../../../windows/image.js';
import type { Draft } from '../draft.js';
import type { ImportJob } from '../job.js';
import { bootOnce } from '../windows/boot.js';
import { runTrial, type Trial } from './trial.js';

export interface TrialVerdict {
  /** The hash of the zips that it is for. */
  zips: string;
  /** Words that follow the unit's name, if it has failed or is incomplete. */
  failure: string | null;
  missing: Trial['missing'];
  trial?: Trial;
  /** It lacks nothing, but could not be recorded. */
  notTried?: true;
}

/** Judges units on the draft as it is now. No unit is recorded twice with the same zips. */
export class TrialRunner {
  private readonly known = new Map<string, Promise<TrialVerdict>>();
  /** The boot of Windows alone, which the first rejected trial starts. */
  private boot: Promise<unknown> | undefined;

  /** `units` are all that the owner has a payload for. */
  constructor(
    readonly job: ImportJob,
    readonly units: Unit[],
    private readonly image: Image,
    private readonly canRecord: boolean,
  ) {}

  /** Skips the trial of a unit that passed in an earlier import, unless its zips have changed. */
  trust(unit: Unit, { zips, failure }: TrialRecord): void {
    if (failure === null) this.known.set(unit.name + zips, Promise.resolve({ zips, failure, missing: [] }));
  }

  /** Throws if a recording comes to no verdict, or if Windows fails without the unit too. */
  async verdictOn(unit: Unit): Promise<TrialVerdict> {
    const image = { ...this.image, zips: new Map(this.job.draft.zips) };
    const zips = await hashZips(unit, image);
    if (!this.known.has(unit.name + zips))
      this.known.set(
        unit.name + zips,
        this.judge(unit, image).then((verdict) => ({ zips, ...verdict })),
      );
    return this.known.get(unit.name + zips)!;
  }

  async works(unit: Unit): Promise<boolean> {
    return (await this.verdictOn(unit)).failure === null;
  }

  private async judge(unit: Unit, image: Image): Promise<Omit<TrialVerdict, 'zips'>> {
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
      return { failure, missing: await missingLibraries(unit, image, draft) };
    }
    if (!this.canRecord) return { failure: null, missing: [], notTried: true };

    const [first, second] = quickestFirst(modules) as [Module, Module?];
    await this.boot;
    let trial = await runTrial({ unit, module: first, image, seed: 1 }, app);
    if (trial.reason)
      await (this.boot ??= bootOnce(image.main.path, draft.pathOf(MAIN_ZIP), app, 'stored-image'));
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

/** A module that may pause takes longer to judge, and one without a file of its own proves only the engine. */
function quickestFirst(modules: Module[]): Module[] {
  const most = Math.max(...modules.map(({ requires }) => requires.length));
  const cost = ({ normal, ownerOnly, requires }: Module): number =>
    Number(Boolean(normal || ownerOnly)) + Number(requires.length < most);
  return modules.toSorted((a, b) => cost(a) - cost(b));
}

/** The files that the unit declares by their name alone, and so do not belong to its own package. */
async function missingLibraries(unit: Unit, image: Image, draft: Draft): Promise<Trial['missing']> {
  if (!unit.payload.every((zip) => draft.fileOf(zip))) return [];
  const files = new Set([...image.files, ...(await draft.list(...unit.payload))]);
  const names = unit.modules
    .flatMap((module) => missingFiles(module, files))
    .filter((file) => !/[\\/]/.test(file));
  return [...new Set(names)].map((name) => ({ name: name.toUpperCase(), paths: [], uptime: 0 }));
}

import type { Module, Unit } from '../../../plugins/units/validate.js';
import { availableModules, missingFiles, whyUnavailable } from '../../../steps/pick/availability.js';
import { hashZips, type TrialRecord } from '../../../steps/pick/trials.js';
import { Failure } from '../../../system/errors.js';
import { type Image, MAIN_ZIP, openImage } from '../../../windows/image.js';
import { listZip } from '../../../windows/payload.js';
import type { ImportJob } from '../job.js';
import { runTrial, type Trial } from './trial.js';

export interface TrialVerdict {
  /** The hash of the zips that it is for. */
  zips: string;
  status: 'passed' | 'failed' | 'incomplete' | 'not tried';
  /** Words that follow the unit's name, if it has failed or is incomplete. */
  failure: string | null;
  missing: Trial['missing'];
  trial?: Trial;
}

/** Judges units on the draft as it is now. No unit is recorded twice with the same zips. */
export class Verdicts {
  private readonly known = new Map<string, TrialVerdict>();
  private readonly images = new Map<string, Promise<Image>>();

  constructor(
    private readonly job: ImportJob,
    private readonly canRecord: boolean,
  ) {}

  /** Skips the trial of a unit that passed in an earlier import, unless its zips have changed. */
  trust(unit: Unit, { zips, failure }: TrialRecord): void {
    if (failure === null) this.known.set(unit.name + zips, { zips, status: 'passed', failure, missing: [] });
  }

  async image(): Promise<Image> {
    const { draft, app } = this.job;
    const main = draft.zips.get(MAIN_ZIP)!;
    if (!this.images.has(main)) this.images.set(main, openImage(app.config.paths.payloads, main, draft.zips));
    return { ...(await this.images.get(main)!), zips: new Map(draft.zips) };
  }

  async of(unit: Unit): Promise<TrialVerdict> {
    const image = await this.image();
    const zips = await hashZips(unit, image);
    if (!this.known.has(unit.name + zips))
      this.known.set(unit.name + zips, { zips, ...(await this.judge(unit, image)) });
    return this.known.get(unit.name + zips)!;
  }

  private async judge(unit: Unit, image: Image): Promise<Omit<TrialVerdict, 'zips'>> {
    const { app, report } = this.job;
    let modules: Module[];
    try {
      modules = await availableModules(unit, image);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return {
        status: 'incomplete',
        failure: `has a zip that cannot be read. ${error.message.replace(/\.$/, '')}`,
        missing: [],
      };
    }
    if (modules.length === 0)
      return {
        status: 'incomplete',
        failure: await whyUnavailable(unit, image),
        missing: await missingLibraries(unit, image),
      };
    if (!this.canRecord) return { status: 'not tried', failure: null, missing: [] };

    const [first, second] = quickestFirst(modules) as [Module, Module?];
    let trial = await runTrial({ unit, module: first, image, seed: 1 }, app);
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
    if (!trial.reason) return { status: 'passed', failure: null, missing: [], trial };
    return {
      status: 'failed',
      failure: `failed its trial: ${trial.reason.message}`,
      missing: trial.missing,
      trial,
    };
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
async function missingLibraries(unit: Unit, image: Image): Promise<Trial['missing']> {
  const zips = unit.payload.map((zip) => image.zips.get(zip.toLowerCase()));
  if (zips.includes(undefined)) return [];
  const files = new Set([...image.files, ...(await Promise.all(zips.map((zip) => listZip(zip!)))).flat()]);
  const names = unit.modules
    .flatMap((module) => missingFiles(module, files))
    .filter((file) => !/[\\/]/.test(file));
  return [...new Set(names)].map((name) => ({ name: name.toUpperCase(), paths: [], uptime: 0 }));
}

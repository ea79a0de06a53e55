import { hash } from 'node:crypto';
import type { Config } from '../../../config/config.js';
import type { Unit } from '../../../plugins/units/validate.js';
import type { Member } from '../../../system/containers/members.js';
import { fileNameOf } from '../../../system/containers/paths.js';
import { payloadPath } from '../outputs.js';
import type { ImportOptions, Output, Plan } from '../report.js';
import { checkName, claimName, plainName, takenNames, unitPath } from '../saver-names.js';
import type { Payload } from './payload.js';
import { Tree } from './tree.js';

/** Any tree of files: a whole drive, a folder, the inside of an archive. */
export interface PackageSource {
  /** For names and messages. */
  path: string;
  members: Member[];
  /** If given, only what has a file among these paths is imported. */
  added?: ReadonlySet<string>;
}

export interface PackagesPlan extends Required<
  Pick<Plan, 'found' | 'changes' | 'warnings' | 'outputs' | 'units'>
> {
  /** The paths of the members that only a screensaver needs, and so the image does not. */
  claimed: Set<string>;
  /** Why each file that looked like a screensaver was left out. The warnings say so too. */
  refusals: string[];
}

type Names = Awaited<ReturnType<typeof takenNames>>;

/** What the trees of one import have in common. */
export class Batch {
  /** The shipped units' payloads as the import leaves them, by the name of the zip. */
  readonly payloads = new Map<string, Payload>();
  /** The outputs for those that it writes. */
  readonly outputs = new Map<string, Output>();
  readonly seen = new Set<string>();
  taken: Names | undefined;
  /** Whether a unit has had its name. */
  named = false;
  /** Whether a tree has a package that is no part of Windows. */
  hasPackage = false;
}

/** One tree's import, which each kind of screensaver adds to. */
export class Job {
  readonly plan: PackagesPlan = {
    found: [],
    changes: [],
    warnings: [],
    outputs: [],
    units: [],
    claimed: new Set(),
    refusals: [],
  };
  readonly tree: Tree;

  constructor(
    readonly source: PackageSource,
    /** The shipped ones. */
    readonly units: Unit[],
    readonly options: ImportOptions,
    readonly config: Config,
    readonly batch: Batch,
  ) {
    this.tree = new Tree(source.members);
  }

  /** Other programs may use a library in Windows' folders, and all that is in SYSTEM. */
  claim(members: Member[]): void {
    const common = (path: string): boolean =>
      this.tree.inWindows(path) && /\.(DLL|VBX|DRV)$|(^|\/)SYSTEM\/.*(?<!\.SCR)$/.test(path);
    for (const { path } of members) if (!common(path)) this.plan.claimed.add(path);
  }

  isNew(members: Member[]): boolean {
    return members.some(({ path }) => this.source.added?.has(path) ?? true);
  }

  /** Whether this is the first copy of a file that the import meets. */
  async isFirst({ path, read }: Member): Promise<boolean> {
    const { seen } = this.batch;
    const key = `${fileNameOf(path)} ${hash('sha256', await read())}`;
    return !seen.has(key) && Boolean(seen.add(key));
  }

  refuse(sentence: string): void {
    this.plan.refusals.push(sentence);
    this.plan.warnings.push(`${sentence} It got no unit.`);
  }

  /** A free name for a new unit: `--name`, or one made from `stem`. */
  async unitName(stem: string): Promise<string> {
    this.batch.taken ??= await takenNames(this.units, this.config);
    const { name } = this.options;
    const chosen =
      name === undefined || this.batch.named ? undefined : checkName(name, this.batch.taken.units);
    this.batch.named = true;
    return claimName(chosen ?? plainName(stem), this.batch.taken.units);
  }

  /** Plans a new payload, and returns its zip's name. */
  async addPayload(name: string, payload: Payload): Promise<string> {
    this.batch.taken ??= await takenNames(this.units, this.config);
    const zip = `${claimName(name, this.batch.taken.zips)}.zip`;
    this.write(payloadPath(this.config.paths.payloads, zip), await payload.zip());
    return zip;
  }

  addUnit({ name, fullname, author }: PackagesPlan['units'][number], code: string): void {
    this.plan.units.push({ name, fullname, author });
    this.write(unitPath(this.config.paths.units, name), Buffer.from(code));
  }

  /** `--author`, or the one that a file names. */
  author(named: string | undefined): string {
    return this.options.author?.replace(/[\p{Cc}\s]+/gu, ' ').trim() || named || 'Unknown';
  }

  /** One unit that the owner has edited should not keep a whole drive out. */
  private write(path: string, content: Buffer): void {
    const ifPresent = this.options.force ? 'replace' : this.tree.hasWindows ? 'keep' : 'refuse';
    this.plan.outputs.push({ path, content, ifPresent });
  }
}

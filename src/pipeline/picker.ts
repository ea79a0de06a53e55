import { randomInt } from 'node:crypto';
import { ensureEmulator } from '../emulator/ensure.js';
import { type ModuleName, nameOf } from '../plugins/units/module-name.js';
import type { RunRequest } from '../plugins/extensions/extension.js';
import type { Archive, Run } from '../steps/archive/archive.js';
import { isShown, type RejectedRecord } from '../steps/archive/record.js';
import { restedModules } from '../steps/archive/rested.js';
import { pickAvoiding } from '../steps/pick/pick.js';
import type { Shortlist } from '../steps/pick/shortlist.js';
import { namesOf, type Picked } from '../steps/pick/picked.js';
import { Failure, messageOf } from '../system/errors.js';
import type { App } from './app.js';
import { announceRejection, type FailedTry, restFailed } from './rejections.js';
import { isOwnPick } from './request.js';

/** Runs that were never queued are passed over, but only so many. */
const MOST_RUNS_READ = 1000;

/** Picks the module for each try of one run. What was asked for by name gets one try. */
export class Picker {
  private tried: ModuleName[] = [];
  /** Nobody is blamed for them yet: if every try fails, the fault is this machine's. */
  private failures: FailedTry[] = [];
  /** The try under way, until it has been recorded. */
  private current: Picked | undefined;
  /** Why the extensions' edits and effects have been left out. */
  private doubt: unknown;

  constructor(
    private readonly list: Shortlist,
    private readonly request: RunRequest,
    private readonly archive: Archive,
    private readonly app: App,
  ) {}

  /** Never a module that has been tried in this run. */
  pick(): Picked {
    const { list, archive } = this;
    const { config, context } = this.app;
    const avoided = {
      tried: [...this.tried, ...this.ofFailingUnits()],
      suspended: () =>
        restedModules(config, context.now(), archive).filter(({ image }) => image === list.image.kind),
      recent: () => postedLately(archive, config.pick.avoid_recent),
    };
    return (this.current = pickAvoiding(list, this.request.seed, avoided, () => randomInt(2 ** 32)));
  }

  /** A try has come to a verdict. So this machine works, and the failures before it can be judged. */
  async recorded(): Promise<void> {
    this.current = undefined;
    for (const failure of this.failures.splice(0)) await restFailed(failure, this.archive, this.app);
    if (this.doubt === undefined) return;
    const cause = messageOf(this.doubt);
    this.doubt = undefined;
    await this.app.extensions.report(
      `The run went on without the extensions' "files" and "video" hooks. With them every try failed: ${cause}`,
    );
  }

  async rejected(run: Run<RejectedRecord>): Promise<void> {
    const news = await announceRejection(run, this.archive, this.app);
    const tries = this.tried.push(run.record.recipe);
    if (this.hasTriesLeft()) return this.app.context.log.info(`${news} Trying another.`);
    throw new Failure(
      tries === 1
        ? `${news} If the picture is as it should be, add --no-check.`
        : `All ${tries} modules that were tried were rejected; "dotscr history" lists them. The last: ${news}`,
    );
  }

  /** A try has thrown, as when its unit does or the emulator hangs. */
  async failed(error: unknown): Promise<undefined> {
    const { config, context, extensions } = this.app;
    const picked = this.current;
    this.current = undefined;
    if (context.signal.aborted || !picked || !isOwnPick(this.request)) throw error;
    if (await extensions.suspendFailedExtension(error)) return;
    // If it is the emulator's build that fails, that takes too long to find out for each module.
    await ensureEmulator(config.paths, context);

    this.failures.push({ picked, error });
    this.tried.push(namesOf(picked));
    if (this.hasTriesLeft())
      return void context.log.info(`${nameOf(namesOf(picked))} failed: ${messageOf(error)} Trying another.`);
    if (!extensions.hooks.suspend(['files', 'video'])) throw this.failures[0]!.error;
    [this.tried, this.failures, this.doubt] = [[], [], error];
  }

  private hasTriesLeft(): boolean {
    const { unit, module } = this.request;
    const most = (unit ?? module) === undefined ? this.app.config.check.tries : 1;
    return this.tried.length < Math.min(most, this.list.candidates.length);
  }

  /** A unit that has failed twice must not use up the tries with its other modules, if there are others. */
  private ofFailingUnits(): ModuleName[] {
    const { candidates } = this.list;
    const suspect = candidates.filter(
      ({ unit }) => this.failures.filter(({ picked }) => picked.unit.name === unit).length > 1,
    );
    const leftOut = new Set([...suspect, ...this.tried].map(nameOf));
    return leftOut.size < candidates.length ? suspect : [];
  }
}

function postedLately(archive: Archive, count: number): ModuleName[] {
  const recent: ModuleName[] = [];
  if (count === 0) return recent;
  let read = 0;
  for (const { record } of archive.newestFirst()) {
    if (record.kind === 'clip' && isShown(record) && !record.replyTo) recent.push(record.recipe);
    if (recent.length === count || ++read === MOST_RUNS_READ) break;
  }
  return recent;
}

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { App } from '../../../pipeline/app.js';
import { applyEdits, editText } from '../../../steps/stage/edit.js';
import { baseEdits } from '../../../steps/stage/system-edits.js';
import { filesOf, type Member, writeMembers } from '../../../system/containers/members.js';
import { withScratch } from '../../../system/scratch.js';
import { Drive } from '../../../windows/drive.js';
import { displayDriver } from '../../../windows/drivers.js';
import { MAIN_ZIP } from '../../../windows/image.js';
import { SYSTEM_INI } from '../../../windows/ini.js';
import { findRepairs } from '../../../windows/repairs.js';
import { VGA } from '../../../windows/stock-drivers.js';
import { pack } from '../payload.js';
import { bootOnce } from './boot.js';
import { describeWindows, identifyWindows, UnusableWindows, type WindowsDescription } from './examine.js';
import { type DriverPlan, driverPlansFor, type AvailableFiles } from './driver-plan.js';

const NO_CHANGE: DriverPlan = { files: [], edits: [], changes: [], display: undefined };

interface ImageRequest {
  /** For messages. */
  input: string;
  /** Windows' files, with their paths on drive C:. */
  members: Member[];
  /** Without these, the drivers stay as they are. */
  available?: AvailableFiles;
  boot: boolean;
}

export interface MadeImage extends WindowsDescription {
  content: Buffer;
  plan: DriverPlan;
  /** The repairs, and the changes of drivers. */
  changes: string[];
}

/** Repairs an installed Windows, gives it the best drivers that boot, and packs it. */
export function makeImage(request: ImageRequest, app: App): Promise<MadeImage> {
  return withScratch(async (dir) => {
    const drive = new Drive(join(dir, 'c'));
    await writeMembers(request.members, drive.dir, app.context.signal);
    const files = filesOf(request.members).map(({ path }) => path);
    const product = identifyWindows(drive, files, request.input);
    const repairs = findRepairs(drive, files);
    await applyEdits(dir, [baseEdits(repairs)]);

    const display = displayDriver(drive);
    const cardIsSet = app.config.record.machine !== undefined;
    // A Windows with no kernel is the demo or an imitation like it, which has no real drivers to change.
    const plans =
      product.version === null || !request.available
        ? [NO_CHANGE]
        : driverPlansFor(drive, request.available, cardIsSet);
    if (plans.length === 0) {
      throw new UnusableWindows(
        `Cannot import ${request.input}: it lacks the display driver that SYSTEM.INI names, "${display.file}", ` +
          "and VGA.DRV too. Import it together with Windows' setup disks.",
      );
    }
    const made = await bootBestPlan(plans, request, drive, app);
    if (made.plan.display && !display.present) {
      made.warnings.unshift(
        `Its display driver ${display.file} is missing, so it uses ${made.windows.display}.`,
      );
    }
    return { ...made, changes: [...repairs.map(({ what }) => what), ...made.changes] };
  });
}

/** Takes the first plan that boots to 640x480 in 256 colours, which most savers expect, or else the first that boots. */
async function bootBestPlan(
  plans: DriverPlan[],
  request: ImageRequest,
  drive: Drive,
  app: App,
): Promise<MadeImage> {
  const original = drive.read(SYSTEM_INI);
  const texts = plans.map(({ edits }) => editText(original, edits));
  let best: MadeImage | undefined;
  let failure: unknown;
  for (const [index, plan] of plans.entries()) {
    const system = plan.changes.length > 0 ? texts[index]! : original;
    const isRepeat = texts.slice(0, index).some((text) => text.equals(texts[index]!));
    // Once a plan has booted, only Super VGA can do better.
    if (isRepeat || (best && (plan.display ?? VGA) === VGA)) continue;
    await writeMembers(plan.files, drive.dir, app.context.signal);
    writeFileSync(drive.path(SYSTEM_INI), system);
    const members = [...request.members, ...plan.files];
    const content = await pack(members.map((each) => ({ ...each, read: async () => drive.read(each.path) })));
    const image = { content, plan, changes: plan.changes };
    if (!request.boot) return { ...image, ...describeWindows(drive, null, app.config) };

    const zip = join(drive.dir, '..', MAIN_ZIP);
    writeFileSync(zip, content);
    try {
      const boot = await bootOnce(zip, request.input, app);
      const booted = { ...image, ...describeWindows(drive, boot, app.config) };
      if (boot.width === 640 && boot.colours === 256) return booted;
      best ??= booted;
    } catch (error) {
      if (!(error instanceof UnusableWindows)) throw error;
      failure = error;
    }
  }
  if (!best) throw failure;
  return best;
}

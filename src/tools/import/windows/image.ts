import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { App } from '../../../pipeline/app.js';
import { applyEdits, editText } from '../../../steps/stage/edit.js';
import { findRepairs, repairImage } from '../../../steps/stage/repair.js';
import { filesOf, type Member, writeMembers } from '../../../system/containers/members.js';
import { withScratch } from '../../../system/scratch.js';
import { Drive } from '../../../windows/drive.js';
import { displayDriver } from '../../../windows/drivers.js';
import { MAIN_ZIP } from '../../../windows/image.js';
import { VGA } from '../../../windows/stock-drivers.js';
import { pack } from '../pack.js';
import type { Boot, Notes, WindowsFacts } from '../report.js';
import { bootOnce } from './boot.js';
import {
  describeWindows,
  type Examined,
  examineDrivers,
  identifyWindows,
  UnusableWindows,
} from './examine.js';
import { type Refit, refitsFor, type Supply } from './refit.js';

const SYSTEM = 'WINDOWS/SYSTEM.INI';
const AS_IT_IS: Refit = { files: [], edits: [], changes: [], display: undefined };

export interface ImageJob {
  /** For messages. */
  input: string;
  /** With their paths on drive C:. */
  members: Member[];
  /** Without one, the drivers stay as they are. */
  supply?: Supply;
  boot: boolean;
}

export interface MadeImage extends Notes {
  windows: WindowsFacts;
  content: Buffer;
  /** Whether any driver was added, switched or removed. */
  refitted: boolean;
}

interface BootAttempt {
  refit: Refit;
  examined: Examined;
  content: Buffer;
  boot: Boot | null;
}

/** Repairs an installed Windows, gives it the best drivers that boot, and packs it. */
export function makeImage(job: ImageJob, app: App): Promise<MadeImage> {
  return withScratch(async (dir) => {
    const drive = new Drive(join(dir, 'c'));
    await writeMembers(job.members, drive.dir, app.context.signal);
    const files = filesOf(job.members).map(({ path }) => path);
    const product = identifyWindows(drive, files, job.input);
    const repairs = findRepairs(drive, files);
    await applyEdits(dir, [repairImage(repairs)]);

    const display = displayDriver(drive);
    const cardIsSet = app.config.record.machine !== undefined;
    // Without a kernel it is the demo or its like, whose drivers are only names.
    const refits =
      product.version === null || !job.supply ? [AS_IT_IS] : refitsFor(drive, job.supply, cardIsSet);
    if (refits.length === 0) {
      throw new UnusableWindows(
        `Cannot import ${job.input}: it lacks the display driver that SYSTEM.INI names, "${display.file}", ` +
          "and VGA.DRV too. Import it together with Windows' setup disks.",
      );
    }
    const { refit, examined, content, boot } = await bestOf(refits, job, drive, app);
    const { found, warnings, facts } = describeWindows(product, examined, boot);
    if (refit.display && !display.present) {
      warnings.unshift(`Its display driver ${display.file} is missing, so it uses ${examined.display.file}.`);
    }
    const changes = [...repairs.map(({ what }) => what), ...refit.changes];
    return {
      found,
      changes,
      warnings,
      windows: facts,
      content,
      refitted: refit.changes.length > 0,
    };
  });
}

/** The first that boots to 640x480 in 256 colours, which screensavers were drawn for; else the first that boots. */
async function bestOf(refits: Refit[], job: ImageJob, drive: Drive, app: App): Promise<BootAttempt> {
  const original = drive.read(SYSTEM);
  const texts = refits.map(({ edits }) => editText(original, edits));
  let best: BootAttempt | undefined;
  let refusal: unknown;
  for (const [index, refit] of refits.entries()) {
    const system = refit.changes.length > 0 ? texts[index]! : original;
    const isRepeat = texts.slice(0, index).some((text) => text.equals(texts[index]!));
    if (isRepeat || (best && (refit.display ?? VGA) === VGA)) continue;
    await writeMembers(refit.files, drive.dir, app.context.signal);
    writeFileSync(drive.path(SYSTEM), system);
    const members = [...job.members, ...refit.files];
    const content = await pack(members.map((each) => ({ ...each, read: async () => drive.read(each.path) })));
    const attempt = { refit, content, examined: examineDrivers(drive, app.config) };
    if (!job.boot) return { ...attempt, boot: null };

    const zip = join(drive.dir, '..', MAIN_ZIP);
    writeFileSync(zip, content);
    try {
      const boot = await bootOnce(zip, job.input, app);
      if (boot.width === 640 && boot.colours === 256) return { ...attempt, boot };
      best ??= { ...attempt, boot };
    } catch (error) {
      if (!(error instanceof UnusableWindows)) throw error;
      refusal = error;
    }
  }
  if (!best) throw refusal;
  return best;
}

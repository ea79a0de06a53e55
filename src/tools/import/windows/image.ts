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
import { SYSTEM_INI } from '../../../windows/ini.js';
import { VGA } from '../../../windows/stock-drivers.js';
import { pack } from '../payload.js';
import { bootOnce } from './boot.js';
import { describeWindows, identifyWindows, UnusableWindows, type WindowsDescription } from './examine.js';
import { type Refit, refitsFor, type Supply } from './refit.js';

const AS_IT_IS: Refit = { files: [], edits: [], changes: [], display: undefined };

interface ImageRequest {
  /** For messages. */
  input: string;
  /** With their paths on drive C:. */
  members: Member[];
  /** Without one, the drivers stay as they are. */
  supply?: Supply;
  boot: boolean;
}

export interface MadeImage extends WindowsDescription {
  content: Buffer;
  refit: Refit;
  /** The repairs, and the refit's changes. */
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
    await applyEdits(dir, [repairImage(repairs)]);

    const display = displayDriver(drive);
    const cardIsSet = app.config.record.machine !== undefined;
    // Without a kernel it is the demo or its like, whose drivers are only names.
    const refits =
      product.version === null || !request.supply ? [AS_IT_IS] : refitsFor(drive, request.supply, cardIsSet);
    if (refits.length === 0) {
      throw new UnusableWindows(
        `Cannot import ${request.input}: it lacks the display driver that SYSTEM.INI names, "${display.file}", ` +
          "and VGA.DRV too. Import it together with Windows' setup disks.",
      );
    }
    const made = await bestOf(refits, request, drive, app);
    if (made.refit.display && !display.present) {
      made.warnings.unshift(
        `Its display driver ${display.file} is missing, so it uses ${made.windows.display}.`,
      );
    }
    return { ...made, changes: [...repairs.map(({ what }) => what), ...made.changes] };
  });
}

/** The first that boots to 640x480 in 256 colours, which screensavers were drawn for; else the first that boots. */
async function bestOf(refits: Refit[], request: ImageRequest, drive: Drive, app: App): Promise<MadeImage> {
  const original = drive.read(SYSTEM_INI);
  const texts = refits.map(({ edits }) => editText(original, edits));
  let best: MadeImage | undefined;
  let refusal: unknown;
  for (const [index, refit] of refits.entries()) {
    const system = refit.changes.length > 0 ? texts[index]! : original;
    const isRepeat = texts.slice(0, index).some((text) => text.equals(texts[index]!));
    if (isRepeat || (best && (refit.display ?? VGA) === VGA)) continue;
    await writeMembers(refit.files, drive.dir, app.context.signal);
    writeFileSync(drive.path(SYSTEM_INI), system);
    const members = [...request.members, ...refit.files];
    const content = await pack(members.map((each) => ({ ...each, read: async () => drive.read(each.path) })));
    const image = { content, refit, changes: refit.changes };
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
      refusal = error;
    }
  }
  if (!best) throw refusal;
  return best;
}

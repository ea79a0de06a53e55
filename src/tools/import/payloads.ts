import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../config/config.js';
import type { Unit } from '../../plugins/units/validate.js';
import { filesOf, type Member, type Stored } from '../../system/containers/members.js';
import { fileNameOf, folderOf } from '../../system/containers/paths.js';
import type { BareTree } from '../../system/containers/trees.js';
import { Failure } from '../../system/errors.js';
import { sameName } from '../../system/names.js';
import { withScratch } from '../../system/scratch.js';
import { MAIN_ZIP } from '../../windows/image.js';
import { layOut } from '../../windows/layout.js';
import { listZip } from '../../windows/payload.js';
import { differs, payloadPath } from './outputs.js';
import type { ImportOptions, Plan } from './report.js';

/**
 * The source itself if it is a shipped unit's payload, or the zips of a folder that has such a payload. Beside an
 * image every zip is a payload; elsewhere one that no unit names may be a package under another name.
 */
export function knownZips(source: BareTree, shipped: Unit[], all: Unit[]): Stored[] {
  const isOf = (units: Unit[], { path }: Member): boolean =>
    units.some(({ payload }) => payload.some((name) => sameName(name, fileNameOf(path))));
  const isMain = ({ path }: Member): boolean => sameName(fileNameOf(path), MAIN_ZIP);
  if (source.form === 'files') return [];
  if (source.form === 'zip' && source.file && isOf(shipped, source.file)) {
    // A download may have a payload's name by chance, but then not its layout.
    if (layOut(source.members).some(({ path }) => path.startsWith('WINDOWS/'))) return [source.file];
  }
  const first = filesOf(source.members).find((member) => isMain(member) || isOf(shipped, member));
  const zips = first ? zipsAt(source, folderOf(first.path)) : [];
  return zips.some(isMain) ? zips : zips.filter((zip) => isOf(all, zip));
}

export function zipsAt({ members }: BareTree, folder: string): Stored[] {
  return filesOf(members).filter(({ path }) => folderOf(path) === folder && path.endsWith('.ZIP'));
}

/** Copies payloads byte for byte. Of several, one that is broken or in the way does not stop the rest. */
export function planPayloads(zips: Member[], { force }: ImportOptions, config: Config): Promise<Plan> {
  const several = zips.length > 1;
  const found = [`Found ${zips.length} payload${zips.length === 1 ? '' : 's'}.`];
  const plan: Plan = { kind: 'payloads', found, changes: [], warnings: [], outputs: [] };
  return withScratch(async (dir) => {
    for (const zip of zips) {
      const name = fileNameOf(zip.spelling);
      const output = { path: payloadPath(config.paths.payloads, name), content: await zip.read() };
      writeFileSync(join(dir, name), output.content);
      try {
        await listZip(join(dir, name));
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        const problem = error.message.replace(join(dir, name), () => zip.spelling);
        if (!several) throw new Failure(problem);
        plan.warnings.push(`${problem} It was left out.`);
        continue;
      }
      if (several && !force && differs(output)) {
        plan.warnings.push(`${output.path} was kept, but differs from ${zip.spelling}; --force replaces it.`);
      }
      plan.outputs.push({ ...output, ifPresent: force ? 'replace' : several ? 'keep' : 'refuse' });
    }
    if (several && plan.outputs.length === 0) throw new Failure(plan.warnings.join(' '));
    return plan;
  });
}

import { statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Config } from '../../config/config.js';
import type { Unit } from '../../plugins/units/validate.js';
import { filesOf, type Member } from '../../system/containers/members.js';
import { fileNameOf, folderOf } from '../../system/containers/paths.js';
import { Failure } from '../../system/errors.js';
import { withScratch } from '../../system/scratch.js';
import { MAIN_ZIP } from '../../windows/image.js';
import { layOut } from '../../windows/layout.js';
import { listZip } from '../../windows/payload.js';
import { differs, payloadPath } from './outputs.js';
import type { ImportOptions, Plan } from './report.js';
import { fileMember, type Source } from './source.js';

/** The input itself if it is a unit's payload, or the zips of a folder that has such a payload. */
export function knownZips(source: Source, units: Unit[]): Member[] {
  const known = new Set(
    [MAIN_ZIP, ...units.flatMap(({ payload }) => payload)].map((name) => name.toUpperCase()),
  );
  const name = basename(source.path);
  if (source.form === 'zip' && known.has(name.toUpperCase())) {
    // A download may have a payload's name by chance, but then not its layout.
    const laidOut = layOut(source.members).some(({ path }) => path.startsWith('WINDOWS/'));
    if (laidOut && name.toLowerCase() !== MAIN_ZIP)
      return [fileMember(source.path, name, statSync(source.path))];
  }
  const first = filesOf(source.members).find(({ path }) => known.has(fileNameOf(path)));
  return first ? zipsAt(source, folderOf(first.path)) : [];
}

export function zipsAt({ members }: Source, folder: string): Member[] {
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

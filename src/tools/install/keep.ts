import { basename } from 'node:path';
import type { App } from '../../pipeline/app.js';
import { filesOf, type Member } from '../../system/containers/members.js';
import { withZip } from '../../system/containers/zip.js';
import { Failure } from '../../system/errors.js';
import type { Image } from '../../windows/image.js';
import { layOut } from '../../windows/layout.js';
import { differs, payloadPath, updatePayload } from '../import/outputs.js';
import { pack } from '../import/pack.js';
import { planPackages } from '../import/packages/plan.js';
import type { ImportOptions, Output, Plan } from '../import/report.js';
import { makeImage } from '../import/windows/image.js';
import type { After, Before } from './drive-c.js';

/** Imports what an installer added. The image stays as it was. */
export async function planInstalled(
  input: string,
  { hashes }: Before,
  { members, changed }: After,
  options: ImportOptions,
  { config }: App,
): Promise<Plan> {
  const added = filesOf(members).filter(({ path }) => changed.has(path) && !hashes.has(path));
  const { found, changes, warnings, units, outputs } = await planPackages(
    { path: input, members, added: changed },
    options,
    config,
  );
  // To refuse a payload that is in the way would cost the owner the whole installation.
  const kept = outputs.flatMap((output) =>
    output.ifPresent === 'refuse' && differs(output) ? updatePayload(output.path, output.content) : output,
  );
  if (outputs.length > 0)
    return { kind: 'screensavers', found, changes, warnings, ...(units && { units }), outputs: kept };
  if (!added.some(({ path }) => !/\.(INI|GRP|PIF)$/.test(path))) {
    throw new Failure(`The installer of ${input} added no files, so nothing was imported.`);
  }
  const path = payloadPath(
    config.paths.payloads,
    `INSTALLED-${basename(input).replace(/\.\w+$|[^\w-]/g, '')}.zip`,
  );
  const output: Output = { path, content: await pack(added), ifPresent: 'replace' };
  const warning = `No screensaver is known among the files that the installer added. They are in ${path}, for a unit of your own (see docs/units.md).`;
  const stored = differs(output) ? updatePayload(path, output.content) : [output];
  return { kind: 'payloads', found: [], changes: [], warnings: [...warnings, warning], outputs: stored };
}

/** Puts each changed file back into the zip that it came from, and new ones into the image, which has just booted. */
export async function planDesktop(
  image: Image,
  { payloadOf }: Before,
  after: After,
  app: App,
): Promise<Plan> {
  const members = after.members.filter(
    ({ path, isFolder }) => !payloadOf.has(path) && (!isFolder || path.startsWith('WINDOWS/')),
  );
  const { content, kind, changes, warnings, windows } = await makeImage(
    { input: 'the desktop', members, boot: false },
    app,
  );
  const outputs = updatePayload(image.main.path, content);
  const changed = filesOf(after.members).filter(({ path }) => after.changed.has(path));
  for (const zip of new Set(changed.flatMap(({ path }) => payloadOf.get(path) ?? []))) {
    const own = changed.filter(({ path }) => payloadOf.get(path) === zip);
    outputs.push(...updatePayload(zip, await repack(zip, own)));
  }
  return { kind, found: ['The changes were kept.'], changes, warnings, windows, outputs };
}

function repack(zip: string, changed: Member[]): Promise<Buffer> {
  return withZip(zip, ({ members }) => pack([...layOut(members), ...changed]));
}

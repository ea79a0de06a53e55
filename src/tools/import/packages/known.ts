import { existsSync } from 'node:fs';
import type { Member } from '../../../system/containers/members.js';
import { Failure, messageOf } from '../../../system/errors.js';
import { payloadPath } from '../outputs.js';
import type { Output } from '../report.js';
import type { Found } from './find.js';
import { gather } from './gather.js';
import type { Job } from './job.js';
import { Payload } from './payload.js';

/** Makes the payload of each package that a shipped unit declares. `foreign` files belong to something else. */
export async function planKnown(found: Found[], foreign: Set<Member>, job: Job): Promise<void> {
  const { tree, plan, units } = job;
  for (const zip of [...new Set(found.map(({ definition }) => definition.zip))].sort()) {
    const parts = found.filter(({ definition }) => definition.zip === zip);
    const [{ definition, home }] = parts as [Found];
    const { payload, members, marks } = await gather(parts, foreign, tree);
    if (!definition.shared) job.claim(members);
    if (!job.isNew(members)) continue;
    const users = units.filter(({ packages }) => parts.some((part) => packages?.includes(part.definition)));
    const titles = new Set(
      users.filter(({ payload }) => payload.at(-1) === zip).map(({ fullname }) => fullname),
    );
    const where = home === '' ? '' : ` in ${home.slice(0, -1)}`;
    try {
      await store(payload, marks, parts[0]!, job);
      plan.found.push(`Found ${[...titles].join(', ') || 'shared files'}${where}. The payload is ${zip}.`);
    } catch (error) {
      if (error instanceof Failure) throw error;
      job.refuse(`The files of ${zip}${where} were left out: ${messageOf(error)}.`);
    }
  }
}

/** A payload that is there gains the savers that it lacks, and loses a file only under `--force`. */
async function store(fresh: Payload, marks: string[], { definition }: Found, job: Job): Promise<void> {
  const { options, config, plan, batch } = job;
  const path = payloadPath(config.paths.payloads, definition.zip);
  fresh.register(definition);
  const replace = options.force === true && !definition.shared;
  // Savers that stand alone in WINDOWS share a zip only by chance, so one does not displace the others.
  const isKept = existsSync(path) && !(replace && definition.folder);
  const old = batch.payloads.get(definition.zip) ?? (isKept ? await readOld(path, replace) : undefined);
  const earlier = batch.outputs.get(definition.zip);
  const gains = old && marks.some((mark) => !old.files.has(mark));
  const payload = !old ? fresh : replace && !earlier ? fresh.over(old) : old.over(fresh);
  if (gains) payload.register(definition);
  const ifPresent = replace ? 'replace' : gains ? 'update' : (earlier?.ifPresent ?? 'keep');
  // An earlier tree's plan holds the same output, which so gains this tree's modules.
  const output: Output = Object.assign(earlier ?? {}, { path, content: await payload.zip(), ifPresent });
  batch.payloads.set(definition.zip, payload);
  batch.outputs.set(definition.zip, output);
  plan.outputs.push(output);
  const differs = old && marks.some((mark) => old.files.get(mark)?.equals(fresh.files.get(mark)!) === false);
  if (differs && !replace && !definition.shared)
    plan.warnings.push(`${path} has another version of these files, which was kept; --force replaces it.`);
}

async function readOld(path: string, replace: boolean): Promise<Payload | undefined> {
  try {
    return await Payload.read(path);
  } catch (error) {
    if (replace && error instanceof Failure) return undefined;
    throw error;
  }
}

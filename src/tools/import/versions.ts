import { readFileSync } from 'node:fs';
import { LINES_FOLDER } from '../../steps/stage/unpack.js';
import { sameName } from '../../system/names.js';
import type { ImportJob } from './job.js';
import { readIfValid } from './payload-set.js';
import { Payload } from './payload.js';

/** One version of a payload: its files, and the bytes of its zip. */
interface Version {
  payload: Payload;
  content: Buffer;
}

/**
 * Stores a payload. If the owner has one of that name, it gains the files that it lacks. Where files conflict, the
 * owner's stay, and the new version is saved beside the payload, to be tried if a unit fails.
 *
 * With `--force` the new files win. If they are a whole package, the rest of the old payload is dropped too.
 */
export async function storePayload(
  zip: string,
  content: Buffer,
  job: ImportJob,
  isWholePackage = true,
): Promise<void> {
  const { draft, options, report } = job;
  // --force replaces what the owner had, and not what this same import has just brought.
  const force = options.force && !draft.touches(zip);
  if (draft.payloads.content(zip)?.equals(content)) return draft.put(zip, content, 'update');
  const current = force && isWholePackage ? undefined : await currentVersion(zip, job);
  if (!current) return draft.put(zip, content, 'replace');

  const incoming = { payload: await Payload.read(draft.store.save(content)), content };
  if (force) return draft.put(zip, await merge(zip, incoming, current, job), 'replace');
  const merged = await merge(zip, current, incoming, job);
  if (!conflicts(zip, incoming.payload, current.payload, job)) return draft.put(zip, merged, 'update');

  if (merged.equals(current.content)) draft.put(zip, content, 'keep');
  else draft.put(zip, merged, 'update');
  if (await isSavedAlready(zip, incoming.payload, job)) return;
  report.changes.push(
    `${zip} has other versions of some of these files. They stay unless they fail a trial, or you give --force. ` +
      `The new ones are in ${draft.putVersion(zip, content)}.`,
  );
}

/**
 * The zips to try in place of a payload. Each saved version comes first merged with the payload, which keeps the savers
 * that only the payload has. It then comes alone, in case the fault is a file that the version does not have.
 */
export async function* otherVersions(zip: string, job: ImportJob): AsyncGenerator<Buffer> {
  const current = await currentVersion(zip, job);
  if (!current) return;
  for await (const version of savedVersions(zip, job)) {
    if (conflicts(zip, version.payload, current.payload, job)) yield await merge(zip, version, current, job);
    yield version.content;
  }
}

async function currentVersion(zip: string, { draft }: ImportJob): Promise<Version | undefined> {
  const payload = await draft.payloads.read(zip);
  return payload && { payload, content: draft.payloads.content(zip)! };
}

async function* savedVersions(zip: string, { draft }: ImportJob): AsyncGenerator<Version> {
  for (const path of draft.versions(zip)) {
    const payload = await readIfValid(path);
    if (payload) yield { payload, content: readFileSync(path) };
  }
}

/** Whether a saved version has all of these files, so that importing them again need not save another. */
async function isSavedAlready(zip: string, incoming: Payload, job: ImportJob): Promise<boolean> {
  for await (const { payload } of savedVersions(zip, job))
    if (!lacksAny(payload, incoming) && !conflicts(zip, incoming, payload, job)) return true;
  return false;
}

/** A zip of both versions' files. A winner that gains nothing keeps its bytes, since a replay needs the same zip. */
async function merge(zip: string, winner: Version, loser: Version, job: ImportJob): Promise<Buffer> {
  if (!lacksAny(winner.payload, loser.payload)) return winner.content;
  const both = winner.payload.over(loser.payload);
  updateModuleLists(zip, both, job);
  return both.zip();
}

function lacksAny(payload: Payload, other: Payload): boolean {
  return [...other.files.keys()].some((path) => !payload.files.has(path));
}

/** Whether a file has different content in the two. Files that import writes, such as module lists, do not count. */
function conflicts(zip: string, a: Payload, b: Payload, job: ImportJob): boolean {
  const lists = updateModuleLists(zip, a.over(b), job);
  return [...a.files].some(
    ([path, bytes]) =>
      !lists.includes(path) && !path.startsWith(LINES_FOLDER) && b.files.get(path)?.equals(bytes) === false,
  );
}

/** Returns the paths of the lists. */
function updateModuleLists(zip: string, payload: Payload, { packages }: ImportJob): string[] {
  const definitions = packages.filter((definition) => sameName(definition.zip, zip));
  try {
    return definitions.flatMap((definition) => payload.register(definition));
  } catch {
    // A damaged list stays as it is. If that matters, the unit fails its trial.
    return [];
  }
}

import { readFileSync } from 'node:fs';
import { LINES_FOLDER } from '../../steps/stage/unpack.js';
import { sameName } from '../../system/names.js';
import { readIfValid } from './draft.js';
import type { ImportJob } from './job.js';
import { Payload } from './payload.js';

/**
 * Stores a payload. One that is there gains the files that it lacks. Where the two differ, the old files stay and
 * the new version is kept beside them, for a unit that fails its trial. `--force` prefers the new files, and with
 * `isWhole` drops the rest of the old payload too.
 */
export async function storePayload(
  zip: string,
  content: Buffer,
  job: ImportJob,
  isWhole = true,
): Promise<void> {
  const { draft, options, report } = job;
  const force = options.force && !draft.touches(zip);
  const present = draft.content(zip);
  if (present?.equals(content)) return draft.put(zip, content, 'update');
  const old = force && isWhole ? undefined : await draft.read(zip);
  if (!old || !present) return draft.put(zip, content, 'replace');

  const offered = await Payload.read(draft.temporaryFile(content));
  if (force) return draft.put(zip, await merge(zip, { payload: offered, content }, old, job), 'replace');
  const merged = await merge(zip, { payload: old, content: present }, offered, job);
  const conflicts = differ(zip, offered, old, job);
  if (conflicts && merged.equals(present)) draft.put(zip, content, 'keep');
  else draft.put(zip, merged, 'update');
  if (!conflicts) return;

  for (const path of draft.versions(zip)) {
    const version = await readIfValid(path);
    if (version && !lacksAny(version, offered) && !differ(zip, offered, version, job)) return;
  }
  report.changes.push(
    `${zip} has other versions of some of these files. They stay unless they fail a trial, or you give --force. ` +
      `The new ones are in ${draft.putVersion(zip, content)}.`,
  );
}

/** What a payload could be instead: each of its other versions over it, and then each by itself. */
export async function* otherVersions(zip: string, job: ImportJob): AsyncGenerator<Buffer> {
  const [current, present] = [await job.draft.read(zip), job.draft.content(zip)];
  const seen = present ? [present] : [];
  for (const path of job.draft.versions(zip)) {
    const [payload, content] = [await readIfValid(path), readFileSync(path)];
    if (!current || !payload) continue;
    const combined = differ(zip, payload, current, job)
      ? [await merge(zip, { payload, content }, current, job)]
      : [];
    for (const each of [...combined, content]) {
      if (seen.some((other) => other.equals(each))) continue;
      seen.push(each);
      yield each;
    }
  }
}

/** The winner's own bytes if it gains nothing, since a run replays only with the bytes that recorded it. */
async function merge(
  zip: string,
  winner: { payload: Payload; content: Buffer },
  other: Payload,
  job: ImportJob,
): Promise<Buffer> {
  if (!lacksAny(winner.payload, other)) return winner.content;
  const both = winner.payload.over(other);
  register(zip, both, job);
  return both.zip();
}

function lacksAny(payload: Payload, other: Payload): boolean {
  return [...other.files.keys()].some((path) => !payload.files.has(path));
}

/** The files that import edits, such as an engine's list of modules, may differ between copies of one version. */
function differ(zip: string, a: Payload, b: Payload, job: ImportJob): boolean {
  const edited = register(zip, a.over(b), job);
  return [...a.files].some(
    ([path, bytes]) =>
      !edited.includes(path) && !path.startsWith(LINES_FOLDER) && b.files.get(path)?.equals(bytes) === false,
  );
}

function register(zip: string, payload: Payload, { packages }: ImportJob): string[] {
  const definitions = packages.filter((definition) => sameName(definition.zip, zip));
  try {
    return definitions.flatMap((definition) => payload.register(definition));
  } catch {
    // A damaged list stays as it is, and the trial shows what comes of it.
    return [];
  }
}

import { basename } from 'node:path';
import type { Unit } from '../../../plugins/units/validate.js';
import type { MissingFile } from '../../../steps/record/missing-files.js';
import { LINES_FOLDER } from '../../../steps/stage/unpack.js';
import type { Member } from '../../../system/containers/members.js';
import { dosPath, fileNameOf, folderOf } from '../../../system/containers/paths.js';
import { sameName } from '../../../system/names.js';
import { MAIN_ZIP } from '../../../windows/image.js';
import { readProgram } from '../../../windows/program.js';
import type { ImportJob } from '../job.js';
import { PROTECTED_FILES } from '../packages/companions.js';
import type { PayloadSet } from '../payload-set.js';
import type { Payload } from '../payload.js';

/** A file that has the name of a missing one. */
interface Copy {
  member: Member;
  /** Where it was found, for the report. */
  from: string;
  /** Set if it is part of a runtime such as WinG, whose files work only together. */
  runtime?: Payload;
}

/**
 * Copies the missing files that can be found into the unit's own payload, so that it does not depend on the payload
 * that they came from. Returns undefined if there was nothing to add.
 */
export async function addMissingFiles(
  missing: MissingFile[],
  unit: Unit,
  payloads: PayloadSet,
  job: ImportJob,
): Promise<{ payloads: PayloadSet; changes: string[] } | undefined> {
  const zip = unit.payload.at(-1)!;
  let payload = await payloads.read(zip);
  if (!payload) return undefined;
  const changes: string[] = [];
  for (const file of missing) {
    const path = placeFor(file);
    const copy = await findCopy(file.name, unit, payloads, job);
    if (!path || !copy || payload.files.has(path)) continue;
    if (copy.runtime) payload = withRuntime(payload, copy.runtime);
    if (!copy.runtime || !path.startsWith('WINDOWS/')) await payload.add(path, copy.member);
    changes.push(`${unit.name} asked for ${file.name}, and got a copy from ${copy.from}.`);
  }
  return changes.length > 0 ? { payloads: payloads.with(zip, await payload.zip()), changes } : undefined;
}

/** Looks in the input and in the payloads for a file of this name that Windows 3.1 can use. */
export async function findCopy(
  name: string,
  unit: Unit,
  payloads: PayloadSet,
  job: ImportJob,
): Promise<Copy | undefined> {
  if (PROTECTED_FILES.test(name)) return undefined;
  for await (const copy of copiesOf(name, unit, payloads, job)) {
    const { kind } = readProgram(await copy.member.read());
    if (!['32-bit', '64-bit', 'os2', 'truncated'].includes(kind)) return copy;
  }
  return undefined;
}

/** Searches the unit's own payloads and the runtimes, then the input from the nearest folder outwards, then the rest. */
async function* copiesOf(
  name: string,
  unit: Unit,
  payloads: PayloadSet,
  { draft, tree, packages, origins }: ImportJob,
): AsyncGenerator<Copy> {
  async function* inPayload(zip: string, isRuntime: boolean): AsyncGenerator<Copy> {
    const paths = await payloads.list(zip);
    const path = paths.find((each) => fileNameOf(each) === name && !each.startsWith(LINES_FOLDER));
    const payload = path === undefined ? undefined : await payloads.read(zip);
    const member = payload?.members().find((each) => each.path === path);
    if (member) yield { member, from: basename(draft.pathOf(zip)), ...(isRuntime && { runtime: payload }) };
  }

  const runtimes = packages.filter(({ shared, folder }) => shared && folder).map(({ zip }) => zip);
  const first = [...unit.payload, ...runtimes];
  for (const zip of first) yield* inPayload(zip, !unit.payload.includes(zip));

  const nearness = ({ path }: Member): number => commonPrefixLength(path, origins.get(unit.name) ?? '');
  const files = tree.files.filter(({ path }) => fileNameOf(path) === name);
  for (const member of files.sort((a, b) => nearness(b) - nearness(a)))
    yield { member, from: JSON.stringify(member.spelling) };

  for (const zip of [...payloads.zips.keys()].sort())
    if (![MAIN_ZIP, ...first].some((each) => sameName(each, zip))) yield* inPayload(zip, false);
}

/** Where to put a missing file: in WINDOWS if the saver looked there, and otherwise where it looked first. */
function placeFor({ name, paths }: MissingFile): string | undefined {
  const places = paths.filter((path) => /^C:/.test(path) && !path.includes('..')).map(dosPath);
  return paths.length === 0 || places.some((path) => folderOf(path) === 'WINDOWS/')
    ? `WINDOWS/${name}`
    : places[0];
}

/** The payload with all of a runtime's files and INI lines. */
function withRuntime(payload: Payload, runtime: Payload): Payload {
  const both = payload.over(runtime);
  for (const [path, lines] of runtime.files)
    if (path.startsWith(LINES_FOLDER)) both.addLines(fileNameOf(path), lines);
  return both;
}

function commonPrefixLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

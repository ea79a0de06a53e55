import { basename } from 'node:path';
import type { Unit } from '../../../plugins/units/validate.js';
import type { MissingFile } from '../../../steps/record/missing-files.js';
import { LINES_FOLDER } from '../../../steps/stage/unpack.js';
import type { Member } from '../../../system/containers/members.js';
import { dosPath, fileNameOf, folderOf } from '../../../system/containers/paths.js';
import { sameName } from '../../../system/names.js';
import { MAIN_ZIP } from '../../../windows/image.js';
import { listZip } from '../../../windows/payload.js';
import { readProgram } from '../../../windows/program.js';
import type { ImportJob } from '../job.js';
import { WINDOWS_OWN } from '../packages/companions.js';
import { definitionsOf } from '../packages/find.js';
import type { Payload } from '../payload.js';

type WantedFile = Pick<MissingFile, 'name' | 'paths'>;

interface Offer {
  member: Member;
  /** For the report. */
  from: string;
  /** The whole of a runtime such as WinG, whose files work only together. */
  runtime?: Payload;
}

/** Finds missing files in the input and in the owner's payloads. */
export class Lender {
  private readonly listings = new Map<string, string[]>();

  constructor(private readonly job: ImportJob) {}

  async has(name: string, unit: Unit): Promise<boolean> {
    return (await this.find(name, unit)) !== undefined;
  }

  /**
   * Copies the files that can be found into the unit's own payload, so that it does not depend on the lender.
   * Returns where each came from.
   */
  async lend(missing: WantedFile[], unit: Unit): Promise<{ name: string; from: string }[]> {
    const zip = unit.payload.at(-1);
    let payload = zip === undefined ? undefined : await this.job.draft.read(zip);
    const lent = [];
    for (const wanted of missing) {
      const [path, offer] = [placeFor(wanted), await this.find(wanted.name, unit)];
      if (!payload || !path || !offer || payload.files.has(path)) continue;
      if (offer.runtime) payload = withRuntime(payload, offer.runtime);
      if (!offer.runtime || !path.startsWith('WINDOWS/')) await payload.add(path, offer.member);
      lent.push({ name: wanted.name, from: offer.from });
    }
    if (lent.length > 0) this.job.draft.put(zip!, await payload!.zip(), 'update');
    return lent;
  }

  private async find(name: string, unit: Unit): Promise<Offer | undefined> {
    if (WINDOWS_OWN.test(name)) return undefined;
    for await (const offer of this.offers(name, unit)) {
      const { kind } = readProgram(await offer.member.read());
      if (!['32-bit', '64-bit', 'os2', 'truncated'].includes(kind)) return offer;
    }
    return undefined;
  }

  /** The unit's own payloads and the runtimes, then the input from the nearest folder outwards, then other payloads. */
  private async *offers(name: string, unit: Unit): AsyncGenerator<Offer> {
    const { draft, tree, shipped, origins } = this.job;
    const runtimes = definitionsOf(shipped).flatMap(({ zip, shared, folder }) =>
      shared && folder ? zip : [],
    );
    const first = [...unit.payload, ...runtimes];
    for (const zip of first) yield* this.inPayload(zip, name, !unit.payload.includes(zip));
    const origin = origins.get(unit.name) ?? '';
    const files = tree.files.filter(({ path }) => fileNameOf(path) === name);
    for (const member of files.sort((a, b) => commonLength(b.path, origin) - commonLength(a.path, origin)))
      yield { member, from: JSON.stringify(member.spelling) };
    for (const zip of [...draft.zips.keys()].sort())
      if (![MAIN_ZIP, ...first].some((each) => sameName(each, zip))) yield* this.inPayload(zip, name, false);
  }

  private async *inPayload(zip: string, name: string, isRuntime: boolean): AsyncGenerator<Offer> {
    const { draft } = this.job;
    const file = draft.zips.get(zip.toLowerCase());
    if (file === undefined) return;
    if (!this.listings.has(file)) this.listings.set(file, await listZip(file).catch(() => []));
    const path = this.listings
      .get(file)!
      .find((each) => fileNameOf(each) === name && !each.startsWith(LINES_FOLDER));
    const payload = path === undefined ? undefined : await draft.read(zip);
    const member = payload?.members().find((each) => each.path === path);
    if (member) yield { member, from: basename(draft.pathOf(zip)), ...(isRuntime && { runtime: payload }) };
  }
}

/** Where the guest looked. A search of several folders includes WINDOWS, which does not depend on the current one. */
function placeFor({ name, paths }: WantedFile): string | undefined {
  const places = paths.filter((path) => /^C:/.test(path) && !path.includes('..')).map(dosPath);
  return paths.length === 0 || places.some((path) => folderOf(path) === 'WINDOWS/')
    ? `WINDOWS/${name}`
    : places[0];
}

function withRuntime(payload: Payload, runtime: Payload): Payload {
  const both = payload.over(runtime);
  for (const [path, lines] of runtime.files)
    if (path.startsWith(LINES_FOLDER)) both.addLines(fileNameOf(path), lines);
  return both;
}

function commonLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

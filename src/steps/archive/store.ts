import { existsSync } from 'node:fs';
import { copyFile, link, mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, Failure } from '../../system/errors.js';
import { packageInfo } from '../../system/package-root.js';
import { flush, replaceFile } from '../../system/replace-file.js';
import { checked, readVersioned, UnreadableFile } from '../../system/versioned-file.js';
import { idAfter, idAt, type Layout, RUN_FILES } from './layout.js';
import { FORMAT_VERSION, type RunRecord, runRecord } from './run-record.js';

export type NewRecord<R> = R extends RunRecord ? Omit<R, 'version' | 'id' | 'createdAt'> : never;

/** The paths of a run's files: an MP4, two PNGs and the staged edits. */
export type RunFiles = Partial<Record<'video' | 'poster' | 'screenshot' | 'edits', string>>;

/**
 * Builds a run's folder in `incoming` and renames it into place, so a kill at any moment leaves the whole run or none.
 * The files are moved into the folder, and stay where they are on failure. `lastKey` is the sort key of the latest run.
 */
export async function storeRun(
  layout: Layout,
  { video, poster, screenshot, edits, ...content }: NewRecord<RunRecord> & RunFiles,
  now: Date,
  lastKey = '',
): Promise<RunRecord> {
  const id = await claimId(layout, now);
  const draft = join(layout.incoming, id);
  const sortKey = id > lastKey ? undefined : idAfter(lastKey);
  const stamp = { id, createdAt: now.toISOString(), ...(sortKey && { sortKey }) };
  const record: RunRecord = { version: FORMAT_VERSION, ...stamp, dotscr: packageInfo().version, ...content };
  const moves = Object.entries({ video, poster, screenshot, edits }).flatMap(([kind, source]) =>
    source ? { source, name: RUN_FILES[kind as keyof RunFiles] } : [],
  );
  try {
    for (const { source, name } of moves) await linkOrCopy(source, join(draft, name));
    await writeRecord(draft, record);
    await rename(draft, layout.run(id));
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    throw error;
  }
  await flush(layout.root);
  for (const { source } of moves) await rm(source, { force: true }).catch(() => {});
  return record;
}

/** Reserves an unused id by creating its folder in `incoming`. If the id is taken, it tries the next millisecond. */
async function claimId(layout: Layout, now: Date): Promise<string> {
  await mkdir(layout.incoming, { recursive: true });
  for (let time = now.getTime(); ; time++) {
    const id = idAt(time);
    const draft = join(layout.incoming, id);
    try {
      await mkdir(draft);
    } catch (error) {
      if (codeOf(error) === 'EEXIST') continue;
      throw error;
    }
    if (!existsSync(layout.run(id))) return id;
    await rm(draft, { recursive: true });
  }
}

async function linkOrCopy(source: string, target: string): Promise<void> {
  await link(source, target).catch(() => copyFile(source, target));
  await flush(target);
}

export async function writeRecord(folder: string, record: RunRecord): Promise<void> {
  const path = join(folder, RUN_FILES.record);
  const text = `${JSON.stringify(record, null, 2)}\n`;
  // Extensions supply parts of a record, so check that it can be read back before it replaces a good file.
  withAdvice(`The new content of ${path}`, () => checked(JSON.parse(text), runRecord));
  await replaceFile(path, text);
}

export function readRecord(layout: Layout, id: string): RunRecord {
  const path = join(layout.run(id), RUN_FILES.record);
  return withAdvice(path, () => {
    const record = readVersioned(path, runRecord);
    if (record?.id === id) return record;
    throw new UnreadableFile(record ? `its id is ${record.id}, not the folder's name` : 'it is missing');
  });
}

function withAdvice(path: string, read: () => RunRecord): RunRecord {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    throw new Failure(
      typeof error.version === 'number' && error.version > FORMAT_VERSION
        ? `${path} has format version ${error.version}, and this dotscr reads version ${FORMAT_VERSION}. Upgrade dotscr.`
        : `${path} is damaged (${error.message}). Fix it, or delete its folder.`,
    );
  }
}

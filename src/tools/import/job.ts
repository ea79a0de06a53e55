import type { App } from '../../pipeline/app.js';
import type { Unit } from '../../plugins/units/validate.js';
import type { Member } from '../../system/containers/members.js';
import type { Draft } from './draft.js';
import type { Payload } from './payload.js';
import type { ImportOptions, Notes, Report } from './report.js';
import type { InputTree } from './tree.js';

/** One import or installation under way, which each step adds to. */
export interface ImportJob {
  app: App;
  options: ImportOptions;
  shipped: Unit[];
  /** The shipped units and the owner's, as they were before. */
  library: Unit[];
  draft: Draft;
  tree: InputTree;
  /** After an installer has run: the paths in the tree that it added or changed, and its lines in Windows' INI files. */
  installed?: { paths: Set<string>; lines: Payload };
  report: Notes & Partial<Pick<Report, 'kind' | 'windows'>> & Required<Pick<Report, 'units' | 'notReady'>>;
  /** The paths in the tree that went into a payload. */
  used: Set<string>;
  /** For each unit that was found, a path in the tree near which its missing files are looked for first. */
  origins: Map<string, string>;
  /** Why each file that looked like a screensaver was left out. */
  refusals: string[];
}

export function addNotes({ report }: ImportJob, notes: Partial<Notes>): void {
  for (const key of ['found', 'changes', 'warnings'] as const) report[key].push(...(notes[key] ?? []));
}

/** Marks files as a screensaver's, and says whether to import it: after an installer, only what that has added. */
export function useFiles(members: Member[], { used, installed }: ImportJob): boolean {
  for (const { path } of members) used.add(path);
  return members.some(({ path }) => installed?.paths.has(path) ?? true);
}

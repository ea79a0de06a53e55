import type { App } from '../../pipeline/app.js';
import type { PackageDefinition } from '../../plugins/units/package.js';
import type { Unit } from '../../plugins/units/validate.js';
import type { TrialRecord } from '../../steps/pick/trials.js';
import type { Member } from '../../system/containers/members.js';
import type { Draft } from './draft.js';
import type { Payload } from './payload.js';
import type { Report } from './report.js';
import type { InputTree } from './tree.js';

export interface ImportOptions {
  force?: boolean;
  /** False skips the trials of Windows and of the units. */
  boot?: boolean;
  name?: string;
  author?: string;
  /** The screensaver's picture may stand still or be blank. */
  still?: boolean;
}

/** Whether an option was given that applies only to a single screensaver. */
export function hasSaverOptions({ name, author, still }: ImportOptions): boolean {
  return (name ?? author ?? still) !== undefined;
}

/** The state of one import or installation. Each step reads it and adds to it. */
export interface ImportJob {
  app: App;
  options: ImportOptions;
  /** A temporary folder, which holds the draft, and the emulator's drives while an installer runs. */
  dir: string;
  shipped: Unit[];
  /** The packages that the shipped units declare. */
  packages: PackageDefinition[];
  /** The shipped units and the owner's, as they were before this import. */
  library: Unit[];
  /** The results of earlier trials, by the unit's name. */
  records: Map<string, TrialRecord>;
  draft: Draft;
  tree: InputTree;
  /** After an installer has run: the paths in the tree that it added or changed, and its lines in Windows' INI files. */
  installed?: { paths: Set<string>; lines: Payload };
  report: Partial<Report> & Required<Omit<Report, 'kind' | 'windows' | 'files' | 'backups'>>;
  /** The paths in the tree that went into a payload. */
  used: Set<string>;
  /** For each unit that was found, a path in the tree near which its missing files are looked for first. */
  origins: Map<string, string>;
  /** Why each file that looked like a screensaver was left out. */
  refusals: string[];
}

/**
 * Marks a screensaver's files as used, and returns whether to import it. After an installer, one of them must be
 * new or changed.
 */
export function useFiles(members: Member[], { used, installed }: ImportJob): boolean {
  for (const { path } of members) used.add(path);
  return members.some(({ path }) => installed?.paths.has(path) ?? true);
}

import type { Drive } from './drive.js';
import { type Program, readProgram } from './program.js';
import { onDrive } from './references.js';

/** Only Windows for Workgroups has these, with a network or without. */
const OF_WORKGROUPS = ['WFWNET.DRV', 'IFSMGR.386', 'CLIPSRV.EXE', 'WINSETUP.EXE'];

export interface Product {
  /** Such as "3.1"; null if there is no kernel to tell, as in the demo. */
  version: string | null;
  /** Such as "Windows for Workgroups 3.11". */
  name: string;
}

/**
 * The version resource is the one sure source: 3.11's kernel describes itself as 3.10, and the header of 3.1's
 * says 3.0. Windows 3.0 has no such resource.
 */
export function productOf(drive: Drive): Product {
  const [user, ...kernels] = ['USER.EXE', 'KRNL386.EXE', 'KRNL286.EXE'].map((file) => programAt(drive, file));
  const kernel = kernels.find(Boolean);
  const clues = [user?.productVersion, kernel?.productVersion, kernel?.description];
  const stated = /\d\.\d\d?/.exec(clues.join(' '))?.[0] ?? (kernel && (kernel.windows / 100).toFixed(2));
  const version = stated?.replace(/(?<=\.\d)0$/, '') ?? null;
  const edition = OF_WORKGROUPS.some((file) => onDrive(drive, file)) ? ' for Workgroups' : '';
  return { version, name: `Windows${edition}${version ? ` ${version}` : ''}` };
}

function programAt(drive: Drive, file: string): Program | undefined {
  const path = onDrive(drive, file);
  const program = path === undefined ? undefined : readProgram(drive.read(path));
  return program?.kind === '16-bit' ? program : undefined;
}

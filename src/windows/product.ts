import type { Drive } from './drive.js';
import { onDrive, programOnDrive } from './references.js';

/** Only Windows for Workgroups has these files, whether or not it has a network. */
const WORKGROUPS_FILES = ['WFWNET.DRV', 'IFSMGR.386', 'CLIPSRV.EXE', 'WINSETUP.EXE'];

export interface Product {
  /** Such as "3.1"; null if there is no kernel to tell, as in the demo. */
  version: string | null;
  /** Such as "Windows for Workgroups 3.11". */
  name: string;
}

/**
 * The version resource is the only reliable source: 3.11's kernel describes itself as 3.10, and the header of 3.1's
 * says 3.0. Windows 3.0 has no such resource.
 */
export function productOf(drive: Drive): Product {
  const user = programOnDrive(drive, 'USER.EXE');
  const kernel = programOnDrive(drive, 'KRNL386.EXE') ?? programOnDrive(drive, 'KRNL286.EXE');
  const texts = [user?.productVersion, kernel?.productVersion, kernel?.description];
  const stated = /\d\.\d\d?/.exec(texts.join(' '))?.[0] ?? (kernel && (kernel.windows / 100).toFixed(2));
  const version = stated?.replace(/(?<=\.\d)0$/, '') ?? null;
  const edition = WORKGROUPS_FILES.some((file) => onDrive(drive, file)) ? ' for Workgroups' : '';
  return { version, name: `Windows${edition}${version ? ` ${version}` : ''}` };
}

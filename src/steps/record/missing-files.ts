import { win32 } from 'node:path';
import type { FrameWatcher } from '../../emulator/frame.js';

export interface MissingFile {
  /** In capitals and without its folder, such as `CTL3D.DLL`. The name of a search may have wildcards. */
  name: string;
  /** Where the guest looked, in order, such as `C:\WINDOWS\SYSTEM\CTL3D.DLL`. */
  paths: string[];
  /** When it first looked, in emulated milliseconds since power-on. */
  uptime: number;
}

/** Collects the files that the guest looked for and did not find. An owner's older build of DOSBox reports none. */
export class MissingFiles implements FrameWatcher {
  private readonly missed = new Map<string, MissingFile>();
  private readonly found = new Set<string>();

  lookedUp(path: string, found: boolean, uptime: number): void {
    const name = win32.basename(path);
    if (found) this.found.add(name);
    else if (this.missed.has(name)) this.missed.get(name)!.paths.push(path);
    else this.missed.set(name, { name, paths: [path], uptime });
  }

  /** In the order of the first request. Windows tries several folders, so a name found in any is left out. */
  list(): MissingFile[] {
    return [...this.missed.values()].filter(({ name }) => !this.found.has(name));
  }
}

import type { Member } from '../../system/containers/members.js';
import { type OtherFile, type Program, readProgram } from '../../windows/program.js';

const REFUSALS: Record<OtherFile['kind'], string> = {
  '32-bit': 'is a 32-bit screensaver, for Windows 95 or later; Windows 3.1 runs only 16-bit ones',
  '64-bit': 'is a 64-bit screensaver; Windows 3.1 runs only 16-bit ones',
  dos: 'is a DOS program, not a Windows screensaver',
  os2: 'is an OS/2 program, not a Windows screensaver',
  packed: "is still packed; unpack it with Windows' EXPAND.EXE or with 7z",
  truncated: 'is truncated; copy it again',
  unknown: 'is no Windows program',
};

export interface Saver {
  member: Member;
  /** Empty if the header has none. */
  title: string;
  program: Program;
}

/** The saver in a `.SCR` file, or a sentence on why there is none. */
export async function readSaver(member: Member): Promise<Saver | string> {
  const bytes = await member.read();
  const program = readProgram(bytes);
  const name = JSON.stringify(member.spelling);
  if (program.kind !== '16-bit') return `${name} ${REFUSALS[program.kind]}.`;
  if (program.isLibrary) return `${name} is a library, not a program that Windows could start.`;
  return { member, title: titleIn(program.description), program };
}

/** Whether any of these files is a sound, or a program that calls on Windows' sound library. */
export async function hasSound(files: Member[]): Promise<boolean> {
  for (const { path, read } of files) {
    if (/\.(WAV|MID|RMI)$/.test(path)) return true;
    const bytes = await read();
    // Visual Basic names a library only in a string, not among the header's imports.
    if (readProgram(bytes).kind === '16-bit' && /mmsystem/i.test(bytes.toString('latin1'))) return true;
  }
  return false;
}

/** Control Panel lists what follows `SCRNSAVE :`. A linker's default description is the name of its output. */
function titleIn(description: string): string {
  const title = description.replace(/^SCRNSAVE\s*:?\s*/i, '');
  return /^\S+\.(exe|scr)$/i.test(title) ? '' : title;
}

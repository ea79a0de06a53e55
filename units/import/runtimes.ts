import type { Package } from './types.js';

/** Additions to Windows that some savers need. */

const SYSTEM = { folder: 'WINDOWS/SYSTEM', shared: true };
const DVA = { file: 'SYSTEM.INI', section: '386Enh', matching: /\bdva\.386/i } as const;

export const VIDEO_FOR_WINDOWS: Package = {
  ...SYSTEM,
  zip: 'VFW11E.zip',
  marks: ['MSVIDEO.DLL'],
  files:
    names(`ACMCMPRS.DLL AVICAP.DLL AVIFILE.DLL COMPOBJ.DLL DISPDIB.DLL DVA.386 ICCVID.DRV IMAADPCM.ACM IR21*.DLL
    IR32.DLL MCIAVI.DRV MSACM.* MSADPCM.ACM MSRLE.DRV MSVIDC.DRV OLE2*.DLL STDOLE.TLB STORAGE.DLL TYPELIB.DLL`),
  windows: ['MSACM.INI'],
  lines: [
    {
      file: 'SYSTEM.INI',
      section: 'drivers',
      matching: /=\s*(iccvid|imaadpcm|ir21\w*|ir32|msacm|msadpcm|msrle|msvidc)\./i,
    },
    { file: 'SYSTEM.INI', section: 'mci', matching: /mciavi/i },
    { file: 'WIN.INI', section: 'mci extensions', matching: /AVIVideo/i },
    DVA,
  ],
};

export const AUTODESK_PLAYER: Package = {
  ...SYSTEM,
  zip: 'MCIAAP.zip',
  marks: ['MCIAAP.DRV'],
  files: ['AAPLAY.DLL', 'AAVGA.DLL'],
  lines: [
    { file: 'SYSTEM.INI', section: 'mci', matching: /mciaap/i },
    { file: 'WIN.INI', section: 'mci extensions', matching: /^\s*fl[ci]\s*=/i },
  ],
};

export const WING: Package = {
  ...SYSTEM,
  zip: 'WING10.zip',
  marks: ['WING.DLL'],
  files: ['DVA.386', 'WING32.DLL', 'WINGDE.DLL', 'WINGDIB.DRV', 'WINGPAL.WND'],
  lines: [{ file: 'WIN.INI', section: 'WinG' }, DVA],
};

function names(list: string): string[] {
  return list.split(/\s+/);
}

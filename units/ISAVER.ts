import { addToLoad, defineUnit } from 'dotscr';

export default defineUnit({
  name: 'ISAVER',
  fullname: 'iSaver',
  author: 'Kent Forschmiedt / Intel Corporation',
  payload: ['IGOODIES.zip'],
  packages: [{ zip: 'IGOODIES.zip', marks: ['ISAVER.EXE'], windows: ['PLUGDLL.DLL'] }],
  requires: ['WINDOWS/ISAVER.EXE'],
  create: () => ({
    // It waits a minute, whatever Windows' time-out.
    dosbox: { start: { after: 'ISAVER.EXE', delay: 63_500 } },
    files: { 'WINDOWS/WIN.INI': addToLoad('ISAVER.EXE') },
  }),
});

import { expect, test } from 'vitest';
import { formatConf } from '../../src/emulator/dosbox-conf.js';

test.each(['C#.SCR', '\\#1.IMX', 'A;B', '[1].EXE', "'A'", 'A=\\#', 'DARK\\'])(
  'DOSBox gets the value %s without quotes or escapes',
  (democue) => {
    expect(formatConf({ dosbox: { democue, memsize: 16 } }, ['set A=#'])).toBe(
      `[dosbox]\ndemocue=${democue}\nmemsize=16\n\n[autoexec]\nset A=#\n`,
    );
  },
);

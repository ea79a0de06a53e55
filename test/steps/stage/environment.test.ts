import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sandbox } from '../../support/sandbox.js';
import { addTestCard, addPayloads, crlf, PAPER_WINDOWS } from '../../support/zips.js';

const staged = async (box, flags, file) =>
  readFileSync(join((await box.json(['stage', ...flags])).dir, 'c/WINDOWS', file), 'latin1');

test("an Ad Lib driver is given a delay to suit the unit's cycles", async () => {
  const box = sandbox();
  await addTestCard(box, 'stars', { instance: { sound: true, dosbox: { cycles: 20_000 } } });
  const system = PAPER_WINDOWS['WINDOWS/SYSTEM.INI'] + crlf('[drivers]', 'MIDI=msadlib.drv');
  await addPayloads(box, { '__main__.zip': { ...PAPER_WINDOWS, 'WINDOWS/SYSTEM.INI': system } });
  expect(await staged(box, ['--unit', 'CARD'], 'SYSTEM.INI')).toContain(
    crlf('[adlib.drv]', 'WriteDelay=100'),
  );
});

test("a comment may follow a value in the owner's theme file", async () => {
  const box = sandbox();
  box.write('.local/share/dotscr/themes/mine.ini', '[Patterns]\nSteps = 1 2 3 4 5 6 7 8 ; my own');
  expect(await staged(box, ['--set', 'Pattern=steps'], 'WIN.INI')).toContain(crlf('Pattern=1 2 3 4 5 6 7 8'));
});

test("an empty value among a unit's settings means the default", async () => {
  const box = sandbox();
  box.configure('[unit.SSMARQUE]\nText =\nSpeed =');
  expect(await staged(box, ['--unit', 'SSMARQUE'], 'CONTROL.INI')).toMatch(/^Text=.{3,}\r$/m);
});

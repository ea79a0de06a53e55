import { expect, test } from 'vitest';
import { RELEASES } from './support/kept.js';
import { fieldsOf, gone, JSON_COMMANDS, surfaceOf } from './support/surface.js';

const { fields } = surfaceOf(RELEASES);
const kept = RELEASES.at(-1);

test('--json has every field, and both names for a suspension: doctor', async () => {
  const findings = await kept.sandbox('demo').json(['doctor'], { DOTSCR_CHECK_SUSPEND_AFTER: '1' });
  expect(gone(fields.doctor, fieldsOf(findings))).toEqual([]);
  expect(findings.map(({ name }) => name)).toEqual(expect.arrayContaining(['rested', 'suspended']));
});

test('--json has every field: survey', async () => {
  const box = kept.sandbox('demo');
  // The built command compares the frames several times as fast as the source does under Vitest.
  const { exitCode, stdout, stderr } = await box.spawn([...(await JSON_COMMANDS.survey(box)), '--json']);
  expect(exitCode, stderr).toBe(0);
  expect(gone(fields.survey, fieldsOf(JSON.parse(stdout)))).toEqual([]);
});

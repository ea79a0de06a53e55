import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readProgram } from '../../src/windows/program.js';
import { neProgram, peProgram } from '../tools/import/fixtures.js';

const RUNS = { seed: 31, numRuns: 500 };

it('reads back any description, company and imports', () => {
  const words = fc.stringMatching(/^[!-~é€]{1,40}( [!-~ü]{1,40}){0,3}$/);
  const modules = fc.array(fc.stringMatching(/^[A-Z0-9_]{1,8}$/), { maxLength: 10 });
  const holds = (description, company, imports) => {
    expect(readProgram(neProgram({ description, company, imports }))).toEqual({
      kind: '16-bit',
      description,
      company,
      productVersion: '',
      imports,
      isLibrary: false,
      windows: 310,
    });
  };
  fc.assert(fc.property(words, fc.stringMatching(/^[!-~é]{0,40}$/), modules, holds), RUNS);
});

it('never throws on a damaged header, and never gives a control character', () => {
  const place = fc.oneof(fc.integer({ min: 0, max: 240 }), fc.integer({ min: 1024, max: 1040 }));
  const holds = (damage) => {
    const bytes = neProgram({ company: 'Acme' });
    for (const [at, byte] of damage) bytes[at] = byte;
    const { description = '', company = '', imports = [] } = readProgram(bytes);
    expect([description, company, ...imports].join('')).not.toMatch(/\p{Cc}/u);
  };
  fc.assert(
    fc.property(fc.array(fc.tuple(place, fc.nat(255)), { minLength: 8, maxLength: 40 }), holds),
    RUNS,
  );
});

it('takes no cut-off program for a whole one', () => {
  const whole = neProgram();
  const kinds = Array.from(
    { length: whole.length },
    (_, length) => readProgram(whole.subarray(0, length)).kind,
  );
  expect(new Set(kinds.slice(2))).toEqual(new Set(['truncated']));
});

it.each([
  ['32-bit', peProgram()],
  ['64-bit', peProgram(0x20b)],
  ['dos', Buffer.from('MZ'.padEnd(200, '\0'))],
  ['packed', Buffer.from('SZDD')],
  ['unknown', Buffer.from('echo a script')],
])('knows a file of the kind %s', (kind, bytes) => expect(readProgram(bytes)).toEqual({ kind }));

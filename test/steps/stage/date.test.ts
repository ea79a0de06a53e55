import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { expect, it } from 'vitest';
import { chooseDate, emulatedDate } from '../../../src/steps/stage/date.js';
import { seededRandom } from '../../../src/system/random.js';
import { sandbox } from '../../support/sandbox.js';

it.each([
  [' 1980-01-01 ', '1980-01-01'],
  ['2000-02-29 21:30', '2000-02-29T21:30:00'],
  ['2099-12-31T23:59:59', '2099-12-31T23:59:59'],
])('reads the date %j', (typed, date) => {
  expect(v.parse(emulatedDate, typed)).toBe(date);
});

it.each([
  ['25/12/1993', /a date such as 1993-12-25/],
  ['1993-12-25T09:00:00Z', /a date such as/],
  ['1993-12-25\n[autoexec]', /a date such as/],
  ['1993-02-29', /that exist/],
  ['1993-25-12', /that exist/],
  ['1993-12-25 24:00', /that exist/],
  ['1979-12-31', /1980 to 2099/],
  ['2100-01-01', /1980 to 2099/],
])('refuses the date %j', (typed, expected) => {
  expect(v.safeParse(emulatedDate, typed).issues[0].message).toMatch(expected);
});

it("keeps any day that is asked for, even for a unit that wants today's, and the seed's time of day", () => {
  const random = seededRandom(1, 'days');
  for (let seed = 0; seed < 200; seed++) {
    const day = new Date(Date.UTC(1980, 0, random.integer(1, 43_830))).toISOString().slice(0, 10);
    const picked = { unit: { calendar: seed % 2 ? 'today' : undefined }, seed };
    const time = chooseDate(picked, new Date()).slice(10);
    expect(chooseDate(picked, new Date(), v.parse(emulatedDate, day))).toBe(day + time);
  }
});

it('stage --date gives the date to the unit and to the emulator', async () => {
  const box = sandbox();
  box.write(
    '.local/share/dotscr/units/xmas.js',
    `export default { name: 'XMAS', fullname: 'Xmas', author: 'Me', payload: [], calendar: 'today',
       create: ({ date }) => ({ detail: () => date.toISOString() }) };`,
  );
  const { dir, caption } = await box.json(['stage', '--unit', 'XMAS', '--date', '1993-12-25 21:30']);
  expect(caption).toContain('1993-12-25T21:30:00.000Z');
  expect(readFileSync(join(dir, 'dosbox.conf'), 'utf8')).toContain('\ndemodate=1993-12-25T21:30:00\n');
});

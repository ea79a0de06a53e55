import { DAY, HOUR } from './machine.js';

/** Each kind of spell: how often it comes, and its shortest and longest length. */
const SPELLS = {
  outage: { share: 4, length: [HOUR, 6 * DAY] },
  limited: { share: 3, length: [HOUR, 4 * DAY] },
  moved: { share: 2, length: [DAY, 20 * DAY] },
  revoked: { share: 1, length: [DAY, 20 * DAY] },
  slow: { share: 3, length: [6 * HOUR, 3 * DAY] },
  dead: { share: 1, length: [20 * DAY, 70 * DAY] },
};
const KINDS = Object.entries(SPELLS).flatMap(([kind, { share }]) => Array(share).fill(kind));

/** One network's spells of trouble between two times. */
export function networkSpells(random, from, until) {
  return spells(random, from, until, [HOUR, 25 * DAY], () => {
    const kind = random.oneOf(KINDS);
    return { kind, length: random.integer(...SPELLS[kind].length) };
  });
}

export function fullDiskSpells(random, from, until) {
  return spells(random, from, until, [DAY, 120 * DAY], () => ({ length: random.integer(HOUR, 2 * DAY) }));
}

/** Spells in which the clock is off by days or years, either way. Whole days keep the schedule's hours. */
export function wrongClockSpells(random, from, until) {
  const all = spells(random, from, until, [DAY, 60 * DAY], () => ({ length: random.integer(HOUR, 2 * DAY) }));
  return all.map((spell, i) => ({ ...spell, skew: (i % 2 ? -1 : 1) * random.oneOf([2, 3650]) * DAY }));
}

function spells(random, time, until, gap, draw) {
  const all = [];
  while ((time += random.integer(...gap)) < until) {
    const { kind, length } = draw();
    all.push({ kind, from: time, to: (time = Math.min(time + length, until)) });
  }
  return all;
}

/** The first spell that touches a stretch of time. */
export const spellAt = (all, from, to = from) => all.find((spell) => spell.from <= to && from < spell.to);

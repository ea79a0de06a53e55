import { expect, onTestFinished, test } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { RECIPE, tinyClip } from '../support/archived.js';
import { scratch } from '../support/sandbox.js';
import { auditDay, auditRun, auditTraffic, auditUpcoming, SETTINGS } from './audit.js';
import { loadWorld } from './bundle.js';
import { DAY } from './machine.js';

let loaded;

/** `DOTSCR_TEST_YEARS=1-20` simulates a whole year for each of those seeds. */
const [first, last = first] = process.env.DOTSCR_TEST_YEARS?.split('-').map(Number) ?? [];
const CASES = first ? Array.from({ length: last - first + 1 }, (_, i) => [first + i, 365]) : [[1, 120]];

test.each(CASES)('seed %i: %i days alone', { timeout: 3_600_000 }, async (seed, days) => {
  const { createWorld } = (loaded ??= await loadWorld());
  const ahead = seed % 2 === 1 ? 2 : 0;
  const config = loadConfig({}, { HOME: scratch(), ...SETTINGS, DOTSCR_POST_AHEAD: String(ahead) });
  const world = createWorld({ seed, days, config, clip: { bytes: tinyClip(), recipe: RECIPE } });
  const { archive, counts, disk } = world;

  const { stackTraceLimit } = Error;
  // Tens of thousands of faults are thrown, and each failed assertion has a label.
  Error.stackTraceLimit = 0;
  onTestFinished(() => void (Error.stackTraceLimit = stackTraceLimit));
  const tally = { posted: 0, failed: 0, unknown: 0, dropped: 0, pending: 0, onTheMinute: 0 };
  let queued;
  for (let day = 1; day <= days; day++) {
    await world.runToDay(day);
    if (day % 2 === 0) queued = auditDay(world, queued);
    if (day % 2 === 0) auditUpcoming(world, ahead);
    spoilIndex(disk, archive.layout.index, day);
    // Every look at the archive costs by its size, so in most years an owner deletes old runs' folders.
    if (seed % 20 !== 0 && day % 7 === 0) {
      for (const run of [...archive.newestFirst()].filter((each) => isSettled(each, world))) {
        auditRun(world, run, tally);
        disk.rmSync(run.dir);
      }
    }
  }
  for (const run of archive.newestFirst()) auditRun(world, run, tally);
  auditTraffic(world);
  // Only a kill can cost a run its start. A clock that jumps may skip one, or bring one forward.
  const jumps = world.wrongClock.length * 2;
  expect(counts.scheduled).toBeGreaterThanOrEqual(days * 4 - counts.kills - jumps);
  expect(counts.scheduled).toBeLessThanOrEqual(days * 4 + jumps);
  // Only kills and a full disk can use up the clips that were recorded ahead.
  if (ahead > 0) expect(counts.recordedOnTheSpot).toBeLessThan(counts.scheduled / 10);

  const met = new Set(world.networks.flatMap((network) => Object.keys(network.met)));
  const requests = world.networks.reduce((sum, network) => sum + network.requests.length, 0);
  if (first)
    return console.log(JSON.stringify({ seed, ...counts, ...tally, mail: world.mail.length, requests }));
  // The short seed is chosen to meet everything.
  expect([...met].sort().join(' ')).toBe(
    'chokes dead duplicate error forbidden found hang killed limited lost moved outage published and refused rejected resumed revoked slow',
  );
  expect([world.fullDisk.length, counts.kills, counts.recordedAgain, tally.dropped]).not.toContain(0);
  expect([counts.hostFailures, counts.stuckCopies, Math.floor(jumps / 4)]).not.toContain(0);
  expect([counts.recordedAhead, counts.linedUp, counts.timed]).not.toContain(0);
  expect(tally.onTheMinute).toBeGreaterThan(counts.timed / 2);
});

function isSettled({ record, video }, { disk, now }) {
  const isOld = Date.parse(record.createdAt) < now() - 30 * DAY;
  const isOver = ({ status }) => status === 'posted' || (isOld && status !== 'pending');
  return !disk.existsSync(video) && record.posts.every(isOver);
}

/** Every tenth day the index is lost, or one that is a week old comes back. */
function spoilIndex(disk, index, day) {
  if (day % 20 === 3 && disk.existsSync(index)) disk.renameSync(index, `${index}.old`);
  if (day % 20 === 10 && disk.existsSync(`${index}.old`)) disk.renameSync(`${index}.old`, index);
  if (day % 20 === 0) disk.rmSync(index);
}

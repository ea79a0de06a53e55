import { expect } from 'vitest';
import { dateOf } from '../../src/steps/archive/run-record.js';
import { DAY, HOUR } from './machine.js';
import { spellAt } from './weather.js';

export const SETTINGS = {
  DOTSCR_ARCHIVE_KEEP_CLIPS: '20',
  DOTSCR_POST_QUEUE_LIMIT: '40',
  DOTSCR_DAEMON_DRAIN: String(6 * 3600),
  DOTSCR_DAEMON_HEARTBEAT: '86400',
};

/** The bounds that the manual states, for those settings. */
const BOUNDS = {
  /**
   * `keep_clips`, the reserve for unposted ones, the run's own, and two that a drain may record again for
   * each network.
   */
  clips: 20 + 10 + 1 + 2 * 3,
  /** `queue_limit`, and eight days of runs and requests. */
  queued: 40 + 8 * 5,
  /** Eight runs take two each, less what the mishaps of calm days cost. */
  drainedInTwoDays: 10,
  /** A week, and the wait for the next drain. */
  silence: 7 * DAY + 7 * HOUR,
  /** A clock that is two days behind delays a reminder by as much, and so does one that is corrected. */
  clockError: 2 * DAY,
  /** In each drain of an outage: two posts, each with a request and its three retries. */
  requestsPerDrain: 2 * 4,
};

const deliveryAt = ({ record }, name) => record.posts.find(({ destination }) => destination === name);
const day = (time) => new Date(time).toISOString().slice(0, 13);

/** What must hold every second day. Takes and returns each network's blameless queued runs. */
export function auditDay({ disk, archive, networks, fullDisk, made, madeAhead, now }, queuedBefore = {}) {
  const { root } = archive.layout;
  // A clip that has not been queued is never pruned.
  const clips = disk
    .readdirSync(root)
    .filter(
      (id) => disk.existsSync(`${root}/${id}/clip.mp4`) && archive.readOrSkip(id).record.posts.length > 0,
    );
  expect(clips.length, `clips on ${day(now())}`).toBeLessThanOrEqual(BOUNDS.clips);
  const ids = archive.ids();
  const kept = new Set(ids);
  // No other run is there, such as one that blames a module for the host's failure.
  expect(ids.toSorted(), `the runs on ${day(now())}`).toEqual(made.filter((id) => kept.has(id)).sort());
  // A clip that was made ahead takes its place in the order when it has its turn.
  const inPlace = (id) => kept.has(id) && !madeAhead.has(id);
  expect(ids.filter(inPlace), `the order of runs on ${day(now())}`).toEqual(made.filter(inPlace));
  const unfinished = archive.unfinished();
  const queues = networks.map(({ name, spells, runs }) => {
    const queued = unfinished
      .filter((run) => deliveryAt(run, name)?.status === 'pending')
      .map(({ id }) => id);
    const label = `the queue for ${name} on ${day(now())}`;
    expect(queued.length, label).toBeLessThanOrEqual(BOUNDS.queued);
    if (!spellAt([...spells, ...fullDisk], now() - 2 * DAY, now())) {
      const before = queuedBefore[name] ?? [];
      const most = Math.max(0, before.length - BOUNDS.drainedInTwoDays);
      expect(
        before.filter((id) => queued.includes(id)).length,
        `${label}, after calm days`,
      ).toBeLessThanOrEqual(most);
    }
    return [name, queued.filter((id) => !runs.get(id).curse)];
  });
  return Object.fromEntries(queues);
}

/** Upcoming clips are kept, and after a calm day none is overdue and no more have been recorded than are wanted. */
export function auditUpcoming({ disk, archive, fullDisk, wrongClock, now }, ahead) {
  const label = `the upcoming clips on ${day(now())}`;
  const clips = archive.upcoming();
  expect(
    clips.filter(({ video }) => !disk.existsSync(video)),
    label,
  ).toEqual([]);
  if (spellAt([...fullDisk, ...wrongClock], now() - DAY, now())) return;
  const times = clips.flatMap(({ record }) => (record.upcoming.at ? Date.parse(record.upcoming.at) : []));
  expect(
    times.filter((time) => time < now() - HOUR),
    label,
  ).toEqual([]);
  expect(clips.filter(({ record }) => !record.upcoming.position).length, label).toBeLessThanOrEqual(ahead);
}

/** A run was posted exactly once at each network, or the owner was told that it was not, and with reason. */
export function auditRun({ networks, mail, madeAhead, now }, run, tally) {
  const [at, { queuedAt }] = [madeAhead.get(run.id), run.record];
  if (at && queuedAt) {
    expect(Date.parse(queuedAt), `the turn of ${run.id}`).toBeGreaterThanOrEqual(at.getTime());
    if (Date.parse(queuedAt) - at < 60_000) tally.onTheMinute += 1;
  }
  for (const { name, runs, oneReply, spells } of networks) {
    const { status, problem } = deliveryAt(run, name) ?? {};
    const { posts = [], curse } = runs.get(run.id) ?? {};
    if (!status) {
      expect(posts, `${run.id} was never queued for ${name}`).toEqual([]);
      continue;
    }
    const { description, replyTo } = run.record;
    const whole = description.followup && !(replyTo && oneReply) ? ['clip', 'follow-up'] : ['clip'];
    const label = `${run.id} is ${status} at ${name} (${curse}, ${problem})`;
    tally[status] += 1;
    if (status === 'posted') {
      expect(posts, label).toEqual(whole);
      continue;
    }
    expect(posts, label).toEqual(whole.slice(0, posts.length));
    if (status !== 'unknown') expect(posts, label).not.toEqual(whole);
    // A post with a permanent fault stays queued until its last strike. Any other is given up only in a long outage.
    if (status === 'pending') {
      expect(Boolean(curse) || Date.parse(dateOf(run.record)) > now() - DAY, label).toBe(true);
      continue;
    }
    const said = mail.find(
      ({ message }) =>
        message.includes(run.id) &&
        /not posted|may not be|given up/.test(message) &&
        message.includes(` ${name}`),
    );
    expect(said, label).toBeDefined();
    if (curse) continue;
    if (problem.includes('duplicate')) expect(status, label).toBe('unknown');
    else
      expect([problem, Boolean(spellAt(spells, said.at - 7 * HOUR, said.at))], label).toEqual([
        `more than 40 posts were waiting for ${name}`,
        true,
      ]);
  }
}

/** What the whole time sent: mail to the owner, and requests to each network. */
export function auditTraffic({ networks, mail, fullDisk, wrongClock, now }) {
  expect(mail.filter(({ message }) => message.includes('bug'))).toEqual([]);
  for (const { name, spells, requests, runs, violations } of networks) {
    expect(violations).toEqual([]);
    const about = mail.filter(({ message }) => new RegExp(`(to|on|for) ${name}\\b`).test(message));
    // With a full disk, what has been said cannot be noted. A clock that jumps may have it said once more.
    const noted = about.filter(({ at }) => !spellAt([...fullDisk, ...wrongClock], at - 7 * HOUR, at));
    const reminders = noted.filter(({ message }) => message.startsWith('Posts to'));
    expect(reminders.length, `reminders of ${name}`).toBeLessThanOrEqual((now() - requests[0]) / (7 * DAY));
    for (const { kind, from, to } of spells.filter((spell) => spell.kind !== 'slow')) {
      const label = `${kind} at ${name} from ${day(from)}`;
      const within = (times) => times.filter((time) => from <= time && time < to);
      const alarms = noted.filter(({ message }) => message.startsWith('Cannot post')).map(({ at }) => at);
      expect(within(alarms).length, label).toBeLessThanOrEqual(2);
      const said = [from, ...within(about.map(({ at }) => at)), to];
      const jumps = wrongClock.filter((spell) => spell.from < to && from < spell.to);
      expect(Math.max(...said.slice(1).map((at, i) => at - said[i])), label).toBeLessThanOrEqual(
        BOUNDS.silence + (jumps.length > 0 ? BOUNDS.clockError : 0),
      );
      // A drain with each run and one between two, and now and then one for a request or a restart.
      const drains = Math.ceil((to - from) / (3 * HOUR)) * 1.25 + 3;
      expect(within(requests).length, label).toBeLessThanOrEqual(drains * BOUNDS.requestsPerDrain);
    }
    const uploads = [...runs.values()].reduce((sum, run) => sum + run.uploads, 0);
    expect(uploads, `uploads to ${name}`).toBeLessThanOrEqual(runs.size * 1.1);
  }
}

import { createApp } from '../../src/pipeline/create-app.js';
import { reportFailedTry } from '../../src/pipeline/tries.js';
import { run } from '../../src/pipeline/run.js';
import { addUpcoming, removeUpcoming } from '../../src/pipeline/upcoming.js';
import { Archive } from '../../src/steps/archive/archive.js';
import { loggerFrom } from '../../src/system/context.js';
import { diskFull } from '../../src/system/errors.js';
import { seededRandom } from '../../src/system/random.js';
import { daemon } from '../../src/tools/daemon/daemon.js';
import * as disk from './disk.js';
import { DAY, HOUR, machine, sleep } from './machine.js';
import { NAMES, simulatedNetwork } from './network.js';
import { fullDiskSpells, spellAt, wrongClockSpells } from './weather.js';

const START = Date.parse('2027-01-01T00:30:00Z');
/** The end of the year is calm, so that every queue has had time to drain. */
const CALM_DAYS = 12;
const KILLS_PER_WRITE = 0.0004;
/** The chance for each run. */
const [HOST_FAILURES, STUCK_COPIES] = [0.02, 0.01];

/** A bot on a simulated machine, with three networks, strangers who ask for clips, and an owner who lines some up. */
export function createWorld({ seed, days, config, clip: { bytes, recipe } }) {
  const random = seededRandom(seed, 'world');
  const calmFrom = START + (days - CALM_DAYS) * DAY;
  const networks = NAMES.map((name) => simulatedNetwork(name, seed, START, calmFrom));
  const fullDisk = fullDiskSpells(random, START, calmFrom);
  const wrongClock = wrongClockSpells(seededRandom(seed, 'clock'), START, calmFrom);
  const now = () => machine.clock();
  const context = (log) => ({ log: loggerFrom(log), now, signal: new AbortController().signal });
  const world = {
    disk,
    now: () => machine.now,
    networks,
    fullDisk,
    wrongClock,
    /** The id of each clip, as they were made. */
    made: [],
    /** By id, each clip that was not queued when it was made, with the time that the owner set for it. */
    madeAhead: new Map(),
    archive: new Archive(
      config.paths.archive,
      context(() => {}),
    ),
    /** Every warning and error, which is what cron or a notifier would send. */
    mail: [],
    counts: {
      scheduled: 0,
      requested: 0,
      recordedOnTheSpot: 0,
      recordedAhead: 0,
      linedUp: 0,
      timed: 0,
      stored: 0,
      kills: 0,
      recordedAgain: 0,
      hostFailures: 0,
      stuckCopies: 0,
    },
  };

  const luck = cheapRandom(seed);
  machine.now = START;
  machine.skew = 0;
  /** Folders of another user's, each until the time at which the owner hands it over. */
  const protectedUntil = new Map();
  machine.isProtected = (path) => protectedUntil.get(path) > machine.now;
  machine.isUnlucky = () => luck() < KILLS_PER_WRITE;
  machine.isDiskFull = () => Boolean(spellAt(fullDisk, machine.now));
  disk.format();

  machine.onRun = ({ preferUpcoming, replyTo }) => {
    if (preferUpcoming || replyTo) world.counts[replyTo ? 'requested' : 'scheduled'] += 1;
  };

  /** In place of picking, recording and checking. Captions repeat, as they do with few modules. */
  machine.makeClip = async ({ outbox, addressing, app, preferUpcoming }) => {
    if (preferUpcoming) world.counts.recordedOnTheSpot += 1;
    if (addressing.upcoming) world.counts.recordedAhead += 1;
    if (random.fraction() < HOST_FAILURES) {
      world.counts.hostFailures += 1;
      const picked = { unit: { name: 'UNIT' }, module: { name: 'Module' }, seed: 1, image: { kind: 'demo' } };
      await reportFailedTry({ picked, error: diskFull('/tmp') }, { outbox, app });
    }
    const [video, poster] = ['/clip.mp4', '/poster.png'];
    disk.writeFileSync(video, bytes);
    disk.writeFileSync(poster, '');
    const words = {
      caption: `Module ${random.integer(1, 200)}`,
      followup: random.fraction() < 0.3 ? 'Text: Hello' : null,
    };
    const description = { ...words, altText: '', sensitive: false, warning: null };
    const facts = { digest: { frames: '', sound: null }, dimensions: { width: 64, height: 48 } };
    const clip = await outbox.archive.storeClip({
      recipe,
      description,
      ...facts,
      video,
      poster,
      ...addressing,
    });
    adopt(clip);
    if (random.fraction() < STUCK_COPIES) {
      world.counts.stuckCopies += 1;
      disk.mkdirSync(`${clip.dir}/copies`);
      protectedUntil.set(`${clip.dir}/copies`, machine.now + 2 * DAY);
    }
    return clip;
  };

  /** Lets the networks know of a run, once. */
  const adopt = ({ id, record }) => {
    const theirs = networks.filter(({ name }) => !record.replyTo || name === record.replyTo.destination);
    if (theirs[0].runs.has(id)) return;
    if (record.posts.length === 0) world.madeAhead.set(id, undefined);
    world.counts.stored += 1;
    world.made.push(id);
    for (const network of theirs) network.expect(id, Boolean(record.replyTo));
  };

  machine.restoreClip = ({ video }) => {
    disk.writeFileSync(video, bytes);
    world.counts.recordedAgain += 1;
  };

  async function strangers(app) {
    for (;;) {
      await sleep(random.integer(HOUR, 4 * DAY));
      const replyTo = {
        destination: random.oneOf(NAMES),
        message: machine.now,
        author: 'ann',
        visibility: 'public',
      };
      await app.queue.run(() => run({ replyTo }, app)).catch((error) => app.context.log.warn(error.message));
    }
  }

  /** Records a clip and lines it up, half of them for a time. Now and then the next one is removed. */
  async function owner(app) {
    const choices = seededRandom(seed, `owner ${machine.now}`);
    async function steer() {
      const { id } = (await run({ post: false }, app)).result;
      // On the hour, since the simulated daemon looks at the clock only then.
      const hour = Math.ceil(now() / HOUR) + choices.integer(1, 240);
      const at = choices.fraction() < 0.5 ? new Date(hour * HOUR) : undefined;
      world.madeAhead.set(id, at);
      await addUpcoming(id, at, app);
      world.counts[at ? 'timed' : 'linedUp'] += 1;
      if (choices.fraction() < 0.1) await removeUpcoming('next', app);
    }
    for (;;) {
      await sleep(choices.integer(HOUR, 6 * DAY));
      // The owner sees an error in the terminal, so it is no mail.
      await app.queue.run(steer).catch(() => {});
    }
  }

  function startDaemon() {
    machine.reboot();
    const log = (level, message) => {
      if (!machine.killed && (level === 'warn' || level === 'error'))
        world.mail.push({ at: machine.now, message });
    };
    const app = createApp(config, context(log), { print() {}, stop() {} });
    app.extensions.destinations.push(...networks.map(({ destination }) => destination));
    void Promise.all([daemon(app), strangers(app), owner(app)]);
  }

  /** Lets time pass. A daemon that is killed is started again, as by systemd. */
  async function runUntil(until) {
    for (await machine.runUntil(until); machine.killed; await machine.runUntil(until)) {
      world.counts.kills += 1;
      for (const network of networks) network.forgetLimit();
      for (const each of world.archive.newestFirst(1)) adopt(each);
      startDaemon();
    }
  }

  const jumps = wrongClock.flatMap(({ from, to, skew }) => [
    { at: from, skew },
    { at: to, skew: 0 },
  ]);
  world.runToDay = async (day) => {
    const until = START + day * DAY;
    while (jumps[0]?.at <= until) {
      await runUntil(jumps[0].at);
      machine.skew = jumps.shift().skew;
      // A limit that was noted by another clock may be asked about once more.
      for (const network of networks) network.forgetLimit();
    }
    await runUntil(until);
  };
  startDaemon();
  return world;
}

/** `seededRandom` hashes for each number, which is too slow for every write of a year. */
function cheapRandom(seed) {
  let state = seededRandom(seed, 'writes').integer(1, 2 ** 31 - 2);
  return () => (state = (state * 48_271) % (2 ** 31 - 1)) / 2 ** 31;
}

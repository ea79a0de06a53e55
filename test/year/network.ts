import { Fault, httpFault } from '../../src/plugins/destinations/fault.js';
import { seededRandom } from '../../src/system/random.js';
import { DAY, HOUR, machine, MINUTE } from './machine.js';
import { networkSpells, spellAt } from './weather.js';

/** What sets each network apart, as the outbox sees it. */
const TRAITS = {
  x: { text: 280, oneReply: true, refusesDuplicates: true },
  bluesky: { text: 300 },
  mastodon: { text: 500 },
};
export const NAMES = Object.keys(TRAITS);

/** The chance for each request. */
const MISHAPS = { error: 0.01, hang: 0.002, lost: 0.01, killed: 0.002, conflict: 0.005 };

/** What is wrong with a run for good, at one network. `forbidden` is a 403 that looks like the account's. */
function curseOf(seed, name, run, isReply) {
  const luck = seededRandom(seed, `${name} ${run}`).fraction();
  if (isReply && luck < 0.15) return 'forbidden';
  return luck < 0.004 ? 'rejected' : luck < 0.007 ? 'chokes' : undefined;
}

/**
 * A network with a year's troubles, behind the interface that the real ones have. It takes whatever it is sent,
 * also twice, so that only the outbox stands between a lost answer and a double post.
 */
export function simulatedNetwork(name, seed, from, until) {
  const { text, oneReply, refusesDuplicates } = TRAITS[name];
  const random = seededRandom(seed, name);
  const network = {
    name,
    oneReply,
    spells: networkSpells(random, from, until),
    /** By run: its curse, its messages, and how often its clip was uploaded. */
    runs: new Map(),
    /** The time of each request. */
    requests: [],
    violations: [],
    met: {},
  };
  const messages = [];
  const uploads = [];
  let quietUntil = 0;
  const meet = (what, result) => ((network.met[what] = (network.met[what] ?? 0) + 1), result);
  const answer = (status, headers) => httpFault({ status, headers }, machine.clock());
  const runOf = ({ clip, thread }) =>
    thread ? messages[thread.root].run : /\d{8}-\d{6}-\d{3}/.exec(clip.path)[0];

  async function request(act, isPost) {
    if (machine.killed) return machine.kill();
    network.requests.push(machine.now);
    if (machine.now < quietUntil) network.violations.push(`a request within a rate limit at ${machine.now}`);
    const spell = spellAt(network.spells, machine.now);
    if (spell?.kind === 'outage') throw meet('outage', answer(503));
    if (spell?.kind === 'dead') throw meet('dead', new Fault('passing', 'connect ECONNREFUSED'));
    if (spell?.kind === 'revoked') throw meet('revoked', answer(401));
    if (spell?.kind === 'moved') throw meet('moved', new Fault('account', 'the server redirects'));
    if (spell?.kind === 'limited') {
      const seconds = Math.ceil((spell.to - machine.now) / 1000);
      // A process that is killed, or cannot write, may never note the limit.
      if (!machine.isDiskFull()) quietUntil = machine.now + seconds * 1000;
      throw meet('limited', answer(429, { 'retry-after': String(seconds) }));
    }
    let luck = random.fraction();
    const mishap = Object.keys(MISHAPS).find((each) => (luck -= MISHAPS[each]) < 0);
    if (mishap && mishap !== 'conflict') meet(mishap);
    if (mishap === 'error') throw answer(502);
    const result = act(spell);
    if (mishap === 'lost') throw new Error('socket hang up');
    if (mishap === 'conflict' && isPost) throw meet('published and refused', answer(422));
    if (mishap === 'hang') return new Promise(() => {});
    return mishap === 'killed' ? machine.kill() : result;
  }

  function startUpload(run, spell) {
    network.runs.get(run).uploads += 1;
    const slow = spell?.kind === 'slow' ? meet('slow', random.integer(20 * MINUTE, 8 * HOUR)) : 0;
    return uploads.push({ run, readyAt: machine.now + slow, goneAt: machine.now + DAY }) - 1;
  }

  function publish(message) {
    const run = runOf(message);
    const { curse, posts } = network.runs.get(run);
    if (curse === 'forbidden') throw meet(curse, answer(403));
    if (curse === 'chokes') throw meet(curse, answer(500));
    if (message.clip && !(uploads[message.media].goneAt > machine.now))
      throw new Fault('expired', 'no media');
    if (message.text.length > text) network.violations.push(`too long a text in ${run}`);
    if (refusesDuplicates && messages.slice(-12).some((earlier) => earlier.text === message.text))
      throw meet('duplicate', new Fault('duplicate', 'duplicate content'));
    posts.push(message.thread ? 'follow-up' : 'clip');
    return { ref: messages.push({ run, key: message.key, text: message.text }) - 1, url: null };
  }

  network.forgetLimit = () => void (quietUntil = 0);
  network.expect = (run, isReply) =>
    network.runs.set(run, { curse: curseOf(seed, name, run, isReply), posts: [], uploads: 0 });
  network.destination = {
    name,
    oneReply,
    limits: { bytes: 1e8, seconds: 140, text },
    async upload(clip, call, progress) {
      const run = runOf({ clip });
      let id = uploads[progress.saved]?.goneAt > machine.now ? meet('resumed', progress.saved) : undefined;
      if (id === undefined) {
        id = await call.request('uploading', () => request((spell) => startUpload(run, spell)));
        await progress.save(id);
      }
      await call.poll('processing', async () => {
        const ready = await call.request('asking', () => request(() => uploads[id].readyAt <= machine.now));
        return ready ? { done: true } : { wait: 300 };
      });
      if (network.runs.get(run).curse === 'rejected') throw meet('rejected', answer(422));
      return { media: id, expiresIn: (uploads[id].goneAt - machine.now) / 1000 };
    },
    send: (message) => request(() => publish(message), true),
    find: (message, call) =>
      call.request('looking', () =>
        request(() => {
          const ref = messages.findLastIndex(({ key }) => key === message.key);
          return ref < 0 ? undefined : meet('found', { ref, url: null });
        }),
      ),
  };
  return network;
}

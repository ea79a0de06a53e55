import { post, postWithoutClip } from '../../src/pipeline/post.js';
import { takeUpcoming } from '../../src/pipeline/upcoming.js';
import { machine } from './machine.js';

// What stands in for the parts of dotscr that record, or that reach outside the process. See bundle.ts.

export const makeClip = (job) => machine.makeClip(job);
export async function runPipeline(job) {
  machine.onRun(job);
  const upcoming = job.preferUpcoming ? await takeUpcoming(job) : undefined;
  return post(upcoming ?? (await makeClip(job).catch((error) => postWithoutClip(error, job))), job);
}
export const restoreClip = async (run) => machine.restoreClip(run);
export const videoFor =
  () =>
  async ({ video, record }) => ({ path: video, bytes: 1, ...record.dimensions });
export const configuredDestinations = async () => [];
export const packageInfo = () => ({ version: '0' });

/** With one process, a lock that is held is a bug. */
export async function withLock(path, work) {
  if (machine.locks.has(path)) throw new Error(`${path} is locked twice`);
  machine.locks.add(path);
  return work().finally(() => machine.locks.delete(path));
}

/** Only extensions need the real one, which slows every promise down. A function, since post.ts makes one as it loads. */
export function AsyncLocalStorage() {
  return { run: (_, work) => work(), getStore() {} };
}
export const tryLock = () => true;
export const pickableModules = async () => [];
export class EmulatorFailure extends Error {}
export const hashFile = async () => '';

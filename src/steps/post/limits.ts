import type { Limits } from '../../plugins/destinations/destination.js';
import { invoke } from './call.js';
import type { Job } from './job.js';

/** A destination's usual limits, with those that its server reports in their place. */
export async function fetchLimits(job: Pick<Job, 'destination' | 'rules' | 'context'>): Promise<Limits> {
  const { destination } = job;
  const reported = await invoke('asking for the limits', job, (call) => destination.fetchLimits?.(call));
  const given = Object.entries(reported ?? {}).filter(([, value]) => value > 0);
  return { ...destination.limits, ...Object.fromEntries(given) };
}

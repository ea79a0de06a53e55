import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';

export const MACHINE = `${availableParallelism()} cores of ${cpus()[0]?.model}`;

/** The original's method is slow and does not change, so its figures can be kept in a file for this machine. */
export async function remembered({ keep, reference }, scene, measure) {
  const kept = keep && existsSync(keep) ? JSON.parse(readFileSync(keep, 'utf8')) : {};
  const key = `${scene}, ${MACHINE}`;
  if (kept[key] || !reference) return kept[key];
  kept[key] = await measure();
  if (keep) writeFileSync(keep, JSON.stringify(kept, null, 2));
  return kept[key];
}

import { readdirSync, readFileSync } from 'node:fs';

const LOOK_MS = 200;
/** Linux reports times in hundredths of a second. */
const TICKS = 100;

/** Wall and CPU seconds of the processes that `work` starts, and the peak of their resident bytes together. */
export async function measure(work) {
  let memory = 0;
  const timer = setInterval(() => (memory = Math.max(memory, residentBytes())), LOOK_MS);
  const before = { wall: performance.now(), cpu: childSeconds() };
  const result = await work().finally(() => clearInterval(timer));
  return { result, wall: (performance.now() - before.wall) / 1000, cpu: childSeconds() - before.cpu, memory };
}

/** User and system time of the children that have ended, with that of their own children. */
function childSeconds() {
  const fields = statOf('self');
  return (Number(fields[13]) + Number(fields[14])) / TICKS;
}

function residentBytes() {
  const pids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  const parents = new Map(pids.map((pid) => [pid, statOf(pid)[1]]));
  const isOurs = (pid) =>
    pid !== undefined && (parents.get(pid) === String(process.pid) || isOurs(parents.get(pid)));
  const bytesOf = (pid) => Number(/VmRSS:\s*(\d+)/.exec(read(`/proc/${pid}/status`))?.[1] ?? 0) * 1024;
  // Until a forked child runs its own program, it reports its parent's memory, which it only shares.
  const hasOwnProgram = (pid) => read(`/proc/${pid}/cmdline`) !== read(`/proc/${parents.get(pid)}/cmdline`);
  return pids.filter((pid) => isOurs(pid) && hasOwnProgram(pid)).reduce((sum, pid) => sum + bytesOf(pid), 0);
}

/** The fields after the program's name. */
function statOf(pid) {
  const stat = read(`/proc/${pid}/stat`);
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

/** A process may end at any moment. */
function read(path) {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

// Loaded ahead of dotscr with --import: adds up the wall and CPU seconds inside the check, and prints them at the end.
import { writeSync } from 'node:fs';
import { Check } from '../../dist/src/steps/check/check.js';

const spent = { wall: 0, cpu: 0 };
for (const name of ['frameBeforeClip', 'waiting', 'saverStarted', 'frame', 'tick', 'end']) {
  const method = Check.prototype[name];
  Check.prototype[name] = function (...args) {
    const before = process.cpuUsage();
    const start = performance.now();
    method.apply(this, args);
    spent.wall += (performance.now() - start) / 1000;
    const { user, system } = process.cpuUsage(before);
    spent.cpu += (user + system) / 1e6;
  };
}
process.on('exit', () => writeSync(1, `${JSON.stringify(spent)}\n`));

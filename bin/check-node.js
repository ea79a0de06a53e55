// Ends the process if Node is too old. Cron's PATH often leads to another Node than the owner's shell does.
// This file and dotscr.js must parse on Node 12, which Ubuntu 22.04 has.
import { readFileSync } from 'node:fs';

const { engines } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const needed = engines.node.replace('>=', '');
const rank = (version) => version.split('.', 3).reduce((sum, part) => sum * 1000 + parseInt(part), 0);

if (rank(process.versions.node) < rank(needed)) {
  console.error(
    `dotscr needs Node ${needed} or later, but ${process.execPath} is Node ${process.versions.node}. ` +
      'Install a newer Node, and put its folder first in PATH, also in the crontab or the systemd unit.',
  );
  process.exit(2);
}

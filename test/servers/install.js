// Installs the real servers, unless that is done. It needs only the npm registry, a compiler and Node's headers.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { installSnac } from './install-snac.js';

process.chdir(fileURLToPath(new URL('.', import.meta.url)));
const STAMP = 'node_modules/.dotscr-lock-hash';
// What is compiled here works only with this line of Node.
const hash = createHash('sha256')
  .update(readFileSync('package-lock.json'))
  .update(process.versions.modules)
  .digest('hex');

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== hash) {
  const nodedir = dirname(dirname(process.execPath));
  if (!existsSync(join(nodedir, 'include/node/node.h'))) {
    console.error(
      `dotscr: Node's headers are not in ${nodedir}/include/node. Debian has them in libnode-dev.`,
    );
    process.exit(1);
  }
  console.error("dotscr: Installing Bluesky's server, and compiling its SQLite.");
  await execa('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund'], { stdio: ['ignore', 2, 2] });
  // Its install script would first look for a binary outside the registry. Optimising takes minutes.
  await execa('npm', ['run', 'build-release'], {
    cwd: 'node_modules/better-sqlite3',
    env: { npm_config_nodedir: nodedir, CFLAGS: '-O0', CXXFLAGS: '-O0', JOBS: 'max' },
  });
  writeFileSync(STAMP, hash);
}

const SNAC = 'node_modules/.snac';
if (!existsSync(SNAC)) {
  await installSnac(SNAC).catch((error) =>
    console.error(`dotscr: The test against snac will be skipped, since it cannot be had: ${error.message}`),
  );
}

// Takes a fresh clone to a working dotscr: system packages, npm packages, the build and the emulator.
// It runs before anything is installed, so it imports no package.
import '../bin/check-node.js';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const FOR_TESTS = [
  'chromium',
  'git',
  'fonts-dejavu-core',
  'xvfb',
  'xdotool',
  'mtools',
  'genisoimage',
  'busybox',
  'python3',
  'libcurl4',
  'openssl',
  'systemd',
];

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { build, run } = JSON.parse(readFileSync('patches/packages.json', 'utf8'));
installSystemPackages([...build, ...run, ...(process.argv.includes('--tests') ? FOR_TESTS : [])]);
installNpmPackages();
execute('npm', ['run', '--silent', 'build']);
execute(process.execPath, ['bin/dotscr.js', 'setup']);

function installSystemPackages(packages) {
  const query = spawnSync('dpkg-query', ['-W', '-f=${db:Status-Status} ${Package} ${Provides}\n'], {
    encoding: 'utf8',
  });
  if (query.error)
    return say(`This is not Debian, so install what it calls ${packages.join(', ')} yourself.`);
  const installed = query.stdout.split('\n').filter((line) => line.startsWith('installed '));
  const present = new Set(installed.flatMap((line) => line.split(/[ ,]+/)));
  const missing = packages.filter((name) => !present.has(name));
  if (missing.length === 0) return;

  const root = process.getuid() === 0;
  say(`Installing these Debian packages with ${root ? '' : 'sudo '}apt-get: ${missing.join(' ')}`);
  const aptGet = [...(root ? [] : ['sudo']), 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-q'];
  const advice = `As root, run: apt-get install ${missing.join(' ')}`;
  // An update that fails for one unrelated source leaves the others' lists usable.
  spawnSync(aptGet[0], [...aptGet.slice(1), 'update'], { stdio: ['inherit', 2, 2] });
  execute(aptGet[0], [...aptGet.slice(1), 'install', '-y', '--no-install-recommends', ...missing], advice);
}

function installNpmPackages() {
  const stamp = 'node_modules/.dotscr-lock-hash';
  const hash = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === hash) return;
  say('Installing the npm packages.');
  execute('npm', ['ci', '--include=dev', '--ignore-scripts']);
  writeFileSync(stamp, hash);
}

function execute(command, args, advice = '') {
  const { status, error } = spawnSync(command, args, { stdio: ['inherit', 2, 2] });
  if (status === 0) return;
  say(`"${[command, ...args].join(' ')}" failed${error ? `: ${error.message}` : ''}. ${advice}`);
  process.exit(1);
}

function say(message) {
  console.error(`dotscr: ${message}`);
}

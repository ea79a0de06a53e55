// Makes a checkout ready to be packed. npm runs it for "npm pack" and for an install from a git URL.
import { execFileSync } from 'node:child_process';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';

const npm = (...args) =>
  execFileSync('npm', [...args, '--global=false', '--location=project'], { stdio: ['ignore', 2, 2] });

// For a git URL, npm runs "npm install" in a temporary clone, then runs this script again and packs the clone.
// That first step wrongly inherits --global, so it installs no build tools, and writes to the destination. It does
// not inherit --ignore-scripts=false, so this script may not run in it at all, and does its work in the second.
const { env } = process;
const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
const isFirstStep = Boolean(env._PACOTE_NO_PREPARE_);
if (!(isGlobal && isFirstStep)) {
  if (isGlobal) undoLink(join(env.npm_config_global_prefix, 'lib/node_modules/dotscr'));
  if (!existsSync('node_modules/typescript')) npm('ci', '--include=dev', '--ignore-scripts', '--no-audit');
  dropInstallScript('node_modules/core-js/package.json');
  npm('run', '--silent', 'build');
}

/**
 * npm has replaced the destination with a link to the clone, which it will delete. Any dependencies that it was
 * unpacking there are lost, which is why package.json bundles them. A link to a checkout, as from "npm link", stays.
 */
function undoLink(destination) {
  if (!lstatSync(destination, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  if (!readlinkSync(destination).includes('_cacache/tmp/')) return;
  unlinkSync(destination);
  mkdirSync(destination);
}

/** npm 11 warns of every install script, and this one only prints an appeal for donations. */
function dropInstallScript(manifest) {
  const { scripts, ...rest } = JSON.parse(readFileSync(manifest, 'utf8'));
  if (scripts) writeFileSync(manifest, JSON.stringify(rest, null, 2));
}

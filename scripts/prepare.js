// Makes a checkout ready to be packed. npm runs it for "npm pack" and for an install from a git URL.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, realpathSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const npm = (...args) =>
  execFileSync('npm', [...args, '--global=false', '--location=project'], { stdio: ['ignore', 2, 2] });

if (!undoGlobalLink()) {
  if (!existsSync('node_modules/typescript')) npm('ci', '--include=dev', '--ignore-scripts');
  dropInstallScript('node_modules/core-js/package.json');
  npm('run', '--silent', 'build');
}

/**
 * For a git URL, npm runs "npm install" in a temporary clone, then runs this script again and packs the clone.
 * That first step inherits --global (npm/cli#8440), so it installs no build tools, and it replaces the
 * destination with a link to the clone, which is deleted later. The dependencies that npm was unpacking there
 * would be lost too, which is why package.json bundles them.
 */
function undoGlobalLink() {
  const { _PACOTE_NO_PREPARE_: isFirstStep, npm_config_global_prefix: prefix = '' } = process.env;
  const destination = join(prefix, 'lib/node_modules/dotscr');
  if (!isFirstStep || !existsSync(destination) || realpathSync(destination) !== process.cwd()) return false;
  unlinkSync(destination);
  mkdirSync(destination);
  return true;
}

/** npm 11 warns of every install script, and this one only prints an appeal for donations. */
function dropInstallScript(manifest) {
  const { scripts, ...rest } = JSON.parse(readFileSync(manifest, 'utf8'));
  if (scripts) writeFileSync(manifest, JSON.stringify(rest, null, 2));
}

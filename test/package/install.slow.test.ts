import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { read } from '../docs/pages.js';
import { examplesOf } from '../support/extensions.js';
import { checkout, sandbox, scratch } from '../support/sandbox.js';
import { countPixels, frameAt } from '../support/video.js';

const STALE = 'dist/extensions/deleted.js';
const SLOW = 1_200_000;

/** A repository of the checkout's files as they are now, with nothing built but the output of a deleted source. */
async function repository() {
  const dir = join(scratch(), 'the repository');
  const listed = await execa('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: checkout,
  });
  for (const path of listed.stdout.split('\0').filter((path) => path && existsSync(join(checkout, path))))
    cpSync(join(checkout, path), join(dir, path));
  mkdirSync(dirname(join(dir, STALE)), { recursive: true });
  writeFileSync(join(dir, STALE), '');
  const git = (...args) =>
    execa('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.org', ...args], { cwd: dir });
  for (const args of [['init'], ['add', '--force', '.'], ['commit', '-m', 'All']]) await git(...args);
  return dir;
}

/** Runs the README's command for an owner whose npmrc has switched install scripts off. */
async function install(box, url, prefix) {
  const [command] = read('README.md').match(/^npm install -g.*/m);
  const [npm, ...args] = command
    .split(' ')
    .map((word) => ({ '~/.local': prefix, 'git+URL': url })[word] ?? word);
  // A variable in place of the file would not do, since npm passes a flag on only if it overrides a variable.
  const { stdout: file } = await execa(npm, ['config', 'get', 'globalconfig']);
  const npmrc = box.write('npmrc', `${existsSync(file) ? readFileSync(file) : ''}\nignore-scripts=true`);
  const flags = ['--globalconfig', npmrc, '--prefer-offline', '--no-audit', '--no-fund'];
  return execa(npm, [...args, ...flags], { cwd: box.home });
}

/** Runs the installed command as cron would: from another folder, with only HOME and a short PATH. */
function fromCron(box, bin, args) {
  const home = join(box.home, 'their home');
  mkdirSync(join(home, '.cache'), { recursive: true });
  symlinkSync(join(box.env.XDG_CACHE_HOME, 'dotscr'), join(home, '.cache/dotscr'));
  const command = [process.execPath, join(bin, 'dotscr'), ...args, '--json'];
  return execa('env', ['-i', `HOME=${home}`, 'PATH=/usr/bin:/bin', ...command], { cwd: '/' });
}

function snapshot(dir) {
  return readdirSync(dir, { recursive: true }).map((path) => `${path} ${statSync(join(dir, path)).mtimeMs}`);
}

async function expectStars({ stdout }) {
  const { video } = JSON.parse(stdout);
  expect(video).toContain('their home/.local/share/dotscr/archive/');
  expect(countPixels(await frameAt(video, 0.9), (red) => red > 60)).toBeGreaterThan(100);
}

const STARS = ['run', '--unit', 'SSSTARS', '--set', 'Density=200', '--duration', '1'];

// npm packs the repository and unpacks the result, so this covers an install from a tarball too.
test(
  "installed by the README's command with scripts off, it runs under cron, with extensions that type-check",
  { timeout: SLOW },
  async () => {
    const box = sandbox();
    const prefix = join(box.home, 'their prefix');
    const url = `git+${pathToFileURL(await repository())}`;
    const { stderr } = await install(box, url, prefix);
    expect(stderr).not.toMatch(/EBADENGINE|deprecated|postinstall/);
    const installed = join(prefix, 'lib/node_modules/dotscr');
    expect(existsSync(join(installed, STALE))).toBe(false);
    const project = dirname(box.write('my bots/package.json', '{ "type": "module" }'));
    mkdirSync(join(project, 'node_modules'));
    symlinkSync(installed, join(project, 'node_modules/dotscr'));

    const examples = { ...examplesOf('extensions.md'), ...examplesOf('units.md') };
    examples['wrong.ts'] = examples['numbered.ts'].replace('post.caption', 'post.kaption');
    for (const [name, text] of Object.entries(examples)) box.write(`my bots/${name}`, text);
    const tsc = [
      join(checkout, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--noEmit',
      '--skipDefaultLibCheck',
      '--module',
      'nodenext',
    ];
    const checked = await execa(process.execPath, [...tsc, ...Object.keys(examples)], {
      cwd: project,
      reject: false,
    });
    expect(checked.stdout).toMatch(/^wrong\.ts.*'kaption' does not exist[^\n]*$/);

    const before = snapshot(installed);
    const extensions = ['default', join(project, 'numbered.ts'), join(project, 'shelf.ts')].join();
    const result = await fromCron(box, join(prefix, 'bin'), [...STARS, '--ext', extensions]);
    await expectStars(result);
    expect(JSON.parse(result.stdout).posts).toMatchObject([{ destination: 'shelf', status: 'posted' }]);
    expect(snapshot(installed)).toEqual(before);
  },
);

import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { mastodonStandIn } from '../../stand-ins/mastodon.js';
import { checkout } from '../../support/sandbox.js';
import { browser, CTRL_C, initSandbox, signInToMastodon } from './terminal.js';

const startMastodon = () => mastodonStandIn('Mastodon', { oauth: true });
const canMount = spawnSync('unshare', ['--map-root-user', '--mount', 'true']).status === 0;

/** Starts `init` with `dotscr.ini` mounted by itself, as `docker run -v` does. */
function initWithMountedFile(options) {
  const box = initSandbox();
  box.configure('');
  const outside = box.write('outside/dotscr.ini', '; my bot\n');
  const mount = `mount --bind -o ${options} "${outside}" "${box.file}" && exec "$@"`;
  return {
    outside,
    init: box.init({}, `unshare --map-root-user --mount sh -c '${mount}' sh "$NODE" "$CLI"`),
  };
}

test.skipIf(!canMount)('an account is saved in a dotscr.ini that is mounted as a single file', async () => {
  const mastodon = await startMastodon();
  const { outside, init } = initWithMountedFile('rw');
  await init.answer('Path to import');
  await signInToMastodon(init, mastodon.server.url, browser);
  await init.next('Add another account?');
  expect(readFileSync(outside, 'utf8')).toMatch(/^; my bot\n+\[mastodon\]/);
  expect(readFileSync(outside, 'utf8')).toContain(mastodon.secrets[0]);
  expect(statSync(outside).mode & 0o777).toBe(0o600);
});

test.skipIf(!canMount)('one that is mounted read-only is refused before the sign-in', async () => {
  const { outside, init } = initWithMountedFile('ro');
  await init.answer('Path to import');
  await init.choose('Where should the bot post?', 'Mastodon');
  expect(await init.exitCode()).toBe(1);
  expect(init.screen()).toMatch(/Cannot write .*dotscr.ini .*read-only/);
  expect(readFileSync(outside, 'utf8')).toBe('; my bot\n');
});

test('the job names Node and dotscr by the link that they were started by, and doctor checks it', async () => {
  const box = initSandbox((await startMastodon()).env);
  const [version, current] = [join(box.home, 'node/v20/bin'), join(box.home, 'node/current')];
  mkdirSync(version, { recursive: true });
  symlinkSync(process.execPath, join(version, 'node'));
  symlinkSync(join(checkout, 'bin/dotscr.js'), join(version, 'dotscr'));
  symlinkSync(dirname(version), current);
  const init = box.init({ PATH: `${current}/bin:${box.env.PATH}` }, 'dotscr');
  await init.answer('Path to import');
  await init.choose('Add another account?');
  await init.choose('post by itself?', 'crontab');
  await init.choose('How often?');
  await init.answer('Install this', 'y');
  await init.shows('The bot now posts');
  init.type(CTRL_C);
  expect(box.read('crontab')).toContain(` ${current}/bin/node ${current}/bin/dotscr run `);

  rmSync(current);
  const { exitCode, stdout } = await box.dotscr(['doctor']);
  expect([exitCode, stdout]).toEqual([
    1,
    expect.stringMatching(/fail +job .*current\/bin\/node, which is gone/),
  ]);
});

test('a move to another Mastodon server drops a bookmark that does not name its account', async () => {
  const box = initSandbox();
  box.configure('[mastodon]\nurl = https://old.example\naccess_token = old-token\n');
  const old = readFileSync(
    join(checkout, 'test/release/kept/0.2.0/mentions/data/state/bookmarks/mastodon.json'),
  );
  const bookmark = box.write('.local/share/dotscr/state/bookmarks/mastodon.json', old);
  const init = box.init();
  await init.answer('Path to import');
  await signInToMastodon(init, (await startMastodon()).server.url, browser, 'Add another account?');
  await init.next('Add another account?');
  expect(existsSync(bookmark)).toBe(false);
});

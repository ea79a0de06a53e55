import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { expect, test, vi } from 'vitest';
import { serverAddress } from '../../../src/tools/init/server-address.js';
import { discordStandIn } from '../../stand-ins/discord.js';
import { mastodonStandIn } from '../../stand-ins/mastodon.js';
import { xStandIn } from '../../stand-ins/x.js';
import { neProgram } from '../import/fixtures.js';
import { browser, CTRL_C, CTRL_D, ENTER, initSandbox, signInToMastodon } from './terminal.js';

const startMastodon = () => mastodonStandIn('Mastodon', { oauth: true });
const accountAt = ({ server, secrets }) => `[mastodon]\nurl = ${server.url}\naccess_token = ${secrets[0]}\n`;

/** The content and the time of every file in a folder. */
const snapshot = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile())
    .map((path) => [path, readFileSync(path, 'latin1'), statSync(path).mtimeMs]);

test('a second run changes nothing, and a third moves the job from systemd to cron', async () => {
  const mastodon = await startMastodon();
  const box = initSandbox();
  box.env.XDG_RUNTIME_DIR = box.tmp;
  await box.markAsPosted();
  let init = box.init();
  await init.answer('Path to import');
  await signInToMastodon(init, `${mastodon.server.url}/@savers`, browser);
  await init.choose('Add another account?');
  await init.choose('post by itself?', 'systemd');
  await init.choose('How often?');
  await init.answer('Install this', 'yes');
  await init.answer('clips ahead?');
  expect(await init.exitCode()).toBe(0);
  expect(mastodon.behaviour.scopes).toEqual([
    'read:accounts',
    'read:statuses',
    'write:media',
    'write:statuses',
  ]);
  expect([mastodon.server.violations, mastodon.posts()]).toEqual([[], []]);
  expect(readFileSync(box.file, 'utf8')).toBe(accountAt(mastodon));
  expect(box.read('systemd.log')).toBe(
    'daemon-reload\nenable --now dotscr-run.timer\n--no-ask-password enable-linger\n',
  );

  const [files, requests] = [snapshot(box.home), mastodon.server.requests.length];
  init = box.init();
  await init.answer('Path to import');
  await init.choose('Add another account?');
  await init.choose('Change the schedule?');
  await init.answer('clips ahead?');
  expect(await init.exitCode()).toBe(0);
  expect(init.screen()).toContain('The bot posts every 6 hours, by a systemd timer.');
  expect([snapshot(box.home), mastodon.server.requests.length]).toEqual([files, requests]);

  init = box.init();
  await init.answer('Path to import');
  await init.choose('Add another account?');
  await init.choose('Change the schedule?', 'crontab');
  await init.choose('How often?', '12 hours');
  await init.answer('Install this', 'y');
  await init.answer('clips ahead?');
  expect(await init.exitCode()).toBe(0);
  expect(box.read('crontab')).toMatch(/^0 \*\/12 \* \* \* HOME=.* # dotscr-run\n$/);
  expect(box.read('systemd.log')).toContain('disable --now dotscr-run.timer');
  expect(readdirSync(join(box.home, '.config/systemd/user'))).toEqual([]);
});

test('a wrong secret is asked for again, no secret is shown, and the file keeps what it had', async () => {
  const [mastodon, x, discord] = await Promise.all([startMastodon(), xStandIn(), discordStandIn()]);
  const webhook = discord.env.DOTSCR_EXT_DISCORD_WEBHOOK_URL;
  const box = initSandbox();
  await box.markAsPosted();
  box.write('dotfiles/token', 'revoked-token');
  const own = [
    '\ufeff; Zoë’s bot',
    '[Extensions]',
    'load = overlay ; on top',
    '[x]',
    `api_url = ${x.server.url}`,
  ];
  const target = box.write(
    'dotfiles/bot.ini',
    Buffer.from([...own, '[mastodon]', 'access_token_file = ~/dotfiles/token', ''].join('\r\n'), 'utf16le'),
  );
  mkdirSync(dirname(box.file), { recursive: true });
  symlinkSync(target, box.file);
  const before = readFileSync(target);

  const init = box.init();
  await init.answer('Path to import');
  await init.choose('Add another account?', '○ X');
  const xKeys = async (secrets) => {
    for (const [index, name] of [
      'Consumer key',
      'Consumer secret',
      'Access token',
      'Access token secret',
    ].entries())
      await init.answer(name, secrets[index]);
  };
  await xKeys(x.secrets.with(1, 'mistyped-secret'));
  await init.answer('Consumer key');
  await init.choose('Add another account?', '○ X');
  expect(init.screen()).toMatch(/That did not work: .*401/);
  expect(readFileSync(target)).toEqual(before);
  await xKeys(x.secrets.map((secret) => ` ${secret} `));

  await init.choose('Add another account?', 'Discord');
  await init.answer('Webhook URL', `${webhook}-mistyped`);
  await init.answer('Webhook URL', webhook);

  await init.choose('Add another account?', 'Mastodon');
  await init.answer("The bot's server", mastodon.server.url);
  await init.answer('answer mentions', 'y');
  await init.answer('The code', 'mistyped-code');
  await init.answer('The code', await browser(init.authorizeUrl()));
  await init.choose('Add another account?');
  await init.choose('post by itself?', 'crontab');
  await init.choose('How often?');
  await init.answer('Install this');
  await init.answer('clips ahead?');
  expect(await init.exitCode()).toBe(0);

  for (const secret of ['mistyped', webhook, ...x.secrets, ...mastodon.secrets])
    expect(init.screen()).not.toContain(secret);
  expect(mastodon.behaviour.scopes).toContain('read:notifications');
  expect(existsSync(join(box.home, 'crontab'))).toBe(false);
  expect([lstatSync(box.file).isSymbolicLink(), statSync(target).mode & 0o777]).toEqual([true, 0o600]);
  expect(readFileSync(target, 'utf16le').split('\r\n')).toEqual([
    ...own.with(2, 'load = overlay, discord ; on top'),
    ...['consumer_key', 'consumer_secret', 'access_token', 'access_token_secret'].map(
      (key, index) => `${key} = ${x.secrets[index]}`,
    ),
    '[mastodon]',
    '; access_token_file = ~/dotfiles/token',
    ...accountAt(mastodon).split('\n').slice(1),
    ...['[ext.discord]', `webhook_url = ${webhook}`, ''],
  ]);
});

test.for([
  ['Ctrl-C', CTRL_C],
  ['Ctrl-D', CTRL_D],
])('%s at a question keeps the finished account, and nothing of the next', async ([, key]) => {
  const mastodon = await startMastodon();
  const box = initSandbox();
  const init = box.init();
  await init.answer('Path to import');
  await signInToMastodon(init, mastodon.server.url, browser);
  await init.choose('Add another account?', 'Discord');
  await init.next('Webhook URL');
  init.type(key);
  expect(await init.exitCode()).toBe(130);
  expect(snapshot(box.home)).toEqual([[box.file, accountAt(mastodon), expect.anything()]]);
});

test('Ctrl-C while an account is being checked writes nothing, here on a terminal of no size', async () => {
  const mastodon = await startMastodon();
  const hang = mastodon.server.inject({ route: 'GET /api/v1/accounts/verify_credentials', fault: 'hang' });
  const box = initSandbox({ SIZE: 'cols 0 rows 0' });
  const init = box.init();
  await init.answer('Path to import');
  await signInToMastodon(init, mastodon.server.url, browser);
  await vi.waitUntil(() => hang.hits, { timeout: 60_000 });
  init.type(CTRL_C);
  expect(await init.exitCode()).toBe(130);
  expect(init.screen()).toMatch(/Checking the account[^■]*Stopped/);
  expect(snapshot(box.home)).toEqual([]);
});

test('the owner is told if the timer will stop at logout', async () => {
  const box = initSandbox();
  box.configure(accountAt(await startMastodon()));
  await box.markAsPosted();
  box.write('deny-linger', '');
  const init = box.init({ XDG_RUNTIME_DIR: box.tmp });
  await init.answer('Path to import');
  await init.choose('Add another account?');
  await init.choose('post by itself?', 'systemd');
  await init.choose('How often?');
  await init.answer('Install this', 'y');
  await init.answer('clips ahead?');
  expect(await init.exitCode()).toBe(0);
  expect(init.screen()).toMatch(/stops when you log out.*sudo loginctl enable-linger \S+/);
});

test('in the container it imports, past a wrong path, and offers no job', async () => {
  const box = initSandbox({ DOTSCR_CONTAINER: '1' });
  box.configure(accountAt(await startMastodon()));
  await box.markAsPosted();
  box.write('my disks/FISH.SCR', neProgram({ description: 'SCRNSAVE :Fish' }));
  const init = box.init();
  await init.answer('Path to import', 'my disk');
  await init.answer('Path to import', '~/my\\ disks/"FISH.SCR"');
  await init.answer('Path to import');
  await init.choose('Add another account?');
  await init.next('clips ahead?');
  init.type(ENTER);
  expect(await init.exitCode()).toBe(0);
  expect(init.screen()).toMatch(/no such file[^]*FISH[^]*The container posts by itself/);
  expect(existsSync(join(box.data, 'payloads/FISH.zip'))).toBe(true);
});

test("with no terminal it names the manual's page, and does nothing", async () => {
  const box = initSandbox();
  const { exitCode, stderr } = await box.dotscr(['init', '--log-format', 'plain']);
  const [, heading, page] = /needs a terminal.* see "(.*)" in (.*)\.$/.exec(stderr);
  expect(readFileSync(page, 'utf8')).toContain(`## ${heading}\n`);
  expect([exitCode, snapshot(box.home)]).toEqual([2, []]);
});

test("a server's address may be typed in any usual form, but not as plain HTTP", () => {
  for (const typed of [
    'Bots.example',
    '@savers@bots.example',
    'https://bots.example/@savers/',
    'bots.example/@savers',
  ])
    expect(v.parse(serverAddress, typed)).toBe('https://bots.example');
  for (const typed of ['http://bots.example', 'two words', 'https://me:secret@bots.example'])
    expect(v.is(serverAddress, typed)).toBe(false);
});

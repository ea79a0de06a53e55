import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { cardSandbox } from '../../steps/check/cards.js';
import { postingSandbox, RECIPE } from '../../support/archived.js';
import { logged, sandbox } from '../../support/sandbox.js';

/** Without FFmpeg, doctor leaves out its test encodes and its recording, which take seconds. */
const NO_FFMPEG = { DOTSCR_PATHS_FFMPEG: 'none' };

async function problems(box, env) {
  const { stdout, exitCode } = await box.dotscr(['doctor', '--json'], env);
  const findings = JSON.parse(stdout).filter(
    ({ status, detail }) => status !== 'ok' && !/MB free/.test(detail),
  );
  return { exitCode, ...Object.fromEntries(findings.map((f) => [f.name, `${f.status}: ${f.detail}`])) };
}

test('a sound installation has no trouble, and each account is tried without posting', async () => {
  const networks = await Promise.all(Object.values(STAND_INS).map((start) => start()));
  const box = postingSandbox(networks);
  const findings = await box.json(['doctor']);
  for (const { name, posts, server } of networks) {
    expect(findings).toContainEqual({ name, status: 'ok', detail: expect.stringContaining('savers') });
    expect([posts(), server.violations]).toEqual([[], []]);
  }
});

test('it says what is missing and how to get it', async () => {
  const box = sandbox();
  const env = { PATH: box.home, XDG_CACHE_HOME: box.home, DOTSCR_PATHS_PAYLOADS: box.home };
  expect(
    await problems(box, { ...env, DOTSCR_PATHS_ARCHIVE: `${box.write('file', '')}/archive` }),
  ).toMatchObject({
    exitCode: 1,
    emulator: expect.stringMatching(/^fail: .*apt-get install g\+\+ make/),
    ffmpeg: expect.stringMatching(/^fail: .*Debian package: ffmpeg/),
    units: expect.stringMatching(/^fail: .*no __main__\.zip.*dotscr import/),
    archive: expect.stringMatching(/^fail: .*not a folder that this user can write to/),
  });
});

test('it notices an FFmpeg without H.264', async () => {
  const box = sandbox();
  const ffmpeg = box.write('ffmpeg', '#!/bin/sh\nexec ffmpeg -hide_banner -h encoder=none\n');
  chmodSync(ffmpeg, 0o755);
  expect((await problems(box, { DOTSCR_PATHS_FFMPEG: ffmpeg })).ffmpeg).toContain(
    'lacks the libx264 encoder',
  );
});

test('it warns of readable credentials, a broken unit and a queue, and fails a wrong key', async () => {
  const x = await STAND_INS.x();
  const { DOTSCR_X_ACCESS_TOKEN_SECRET: secret, ...env } = x.env;
  const box = postingSandbox([{ name: 'x', env }]);
  const file = box.configure(`[x]\naccess_token_secret = ${secret}`);
  chmodSync(file, 0o644);
  box.write('.local/share/dotscr/units/BAD.js', 'export default {};');
  await box.queue();
  expect(await problems(box)).toEqual({
    exitCode: 0,
    configuration: expect.stringMatching(/^warn: Others can read.*chmod 600/),
    units: expect.stringMatching(/^warn: .*BAD\.js is broken/),
    outbox: expect.stringMatching(/^warn: Unfinished posts: 1/),
  });

  chmodSync(file, 0o600);
  const quiet = await box.dotscr(['doctor', '--quiet'], {
    ...NO_FFMPEG,
    DOTSCR_X_CONSUMER_SECRET: 'not-the-secret',
  });
  expect([quiet.exitCode, quiet.stdout, logged(quiet, 50)]).toEqual([
    1,
    '',
    [expect.stringMatching(/^ffmpeg: /), expect.stringMatching(/^x: .*401/)],
  ]);
  expect(quiet.stderr).not.toContain('Others can read');
});

test('it reports a module that is suspended', async () => {
  const box = postingSandbox([], NO_FFMPEG);
  const reason = { code: 'blank', message: 'Black.' };
  for (let times = 0; times < 3; times++) await box.archive.storeRejection({ recipe: RECIPE, reason });
  const { suspended, rested } = await problems(box);
  expect(suspended).toMatch(/^warn: SSMARQUE\/Marquee is suspended until .*3 rejections.*blank/);
  expect(rested).toBe(suspended);
});

test('it finds an FFmpeg that has the encoders but refuses one of our arguments', async () => {
  const box = sandbox();
  const script =
    'case "$*" in *-movflags*) echo "Unrecognized option movflags" >&2; exit 8;; esac\nexec ffmpeg "$@"';
  const ffmpeg = box.write('picky', `#!/bin/sh\n${script}\n`);
  chmodSync(ffmpeg, 0o755);
  expect(await problems(box, { DOTSCR_PATHS_FFMPEG: ffmpeg })).toEqual({
    exitCode: 1,
    ffmpeg: expect.stringMatching(/^fail: .*cannot make a clip.*Unrecognized option movflags/),
  });
});

test('it fails a configuration under which no saver starts, and archives nothing', async () => {
  const box = await cardSandbox({ Box: 'error black' });
  expect(await problems(box)).toEqual({
    exitCode: 1,
    recording: expect.stringMatching(/^fail: No module .* works.*CARDS\/Box.*dialog box/),
  });
  expect(existsSync(join(box.data, 'archive'))).toBe(false);
});

test('it fails what a run would refuse: a font that is not there, and a lock that cannot be opened', async () => {
  const box = sandbox(NO_FFMPEG);
  box.configure('[unit.SSMARQUE]\nFont = Comic Sans');
  // Unlike another user's file, a folder cannot be opened for writing even by root.
  box.write('.local/share/dotscr/archive/.lock/file', '');
  expect(await problems(box)).toMatchObject({
    units: expect.stringMatching(/^fail: .*dotscr\.ini: \[unit\.SSMARQUE\]: Font: .*Choose from/),
    archive: expect.stringMatching(/^fail: Cannot open the lock file.*archive\/\.lock/),
  });
});

test('it names a file in the themes folder that is skipped', async () => {
  const box = sandbox(NO_FFMPEG);
  box.write('.local/share/dotscr/themes/notes.txt', 'No picture.');
  expect((await problems(box)).units).toMatch(/^warn: .*notes\.txt/);
});

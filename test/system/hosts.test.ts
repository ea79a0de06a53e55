import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { findProgram } from '../../src/system/child.js';
import { checkout, logged, sandbox } from '../support/sandbox.js';
import { decodeFrames } from '../support/video.js';

const RUN = ['run', '--unit', 'SSSTARS', '--seed', '1', '--duration', '0.5', '--no-post'];

/** Node as it is for a user id with no entry in passwd. */
const NO_PASSWD = `import os from 'node:os'; import { syncBuiltinESMExports } from 'node:module';
  os.userInfo = os.homedir = () => { throw new Error('uv_os_get_passwd returned ENOENT'); };
  syncBuiltinESMExports();`;

/** Makes a temporary folder as process 1, prints its path, and stays or ends. */
function asProcessOne(box, stay) {
  const source = `Object.defineProperty(process, 'pid', { value: 1 });
    const { withScratch } = await import(process.argv[1]);
    await withScratch((dir) => new Promise((end) => (console.log(dir), setTimeout(end, ${stay ? 1e5 : 0}))));`;
  const args = ['--input-type=module', '-e', source, join(checkout, 'dist/src/system/scratch.js')];
  const child = execa(process.execPath, args, { env: box.env, reject: false });
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

test('where every dotscr is process 1, the folders of killed ones go and those of living ones stay', async () => {
  const box = sandbox();
  const started = async (child) => String((await once(child.stdout, 'data'))[0]).trim();
  const living = await started(asProcessOne(box, true));
  const victim = asProcessOne(box, true);
  const left = await started(victim);
  victim.kill('SIGKILL');
  await victim;
  expect(existsSync(left)).toBe(true);
  const ofTheFirstRelease = ['dotscr-1-abcdef', `dotscr-${process.pid}-abcdef`];
  for (const name of ofTheFirstRelease) mkdirSync(join(box.tmp, name));

  await asProcessOne(box, false);
  expect(readdirSync(box.tmp).sort()).toEqual([basename(living), ofTheFirstRelease[1]].sort());
});

test("a clip is recorded where setpriv is BusyBox's", async () => {
  const box = sandbox();
  symlinkSync(findProgram('busybox'), join(box.home, 'setpriv'));
  // A process looks for setpriv only once.
  const { stdout } = await box.spawn([...RUN, '--json'], { PATH: `${box.home}:${box.env.PATH}` });
  const { video } = JSON.parse(stdout);
  expect(await decodeFrames(video, { count: 3 })).toHaveLength(3);
});

test('with no home it says which folder to set, and runs once that is set', async () => {
  const box = sandbox();
  const homeless = {
    HOME: undefined,
    XDG_CACHE_HOME: undefined,
    NODE_OPTIONS: `--import ${pathToFileURL(box.write('no-passwd.mjs', NO_PASSWD))}`,
  };
  const refused = await box.dotscr(RUN, homeless);
  expect([refused.exitCode, logged(refused)]).toEqual([
    2,
    [expect.stringMatching(/no home.*DOTSCR_PATHS_DATA/)],
  ]);

  const folders = { DOTSCR_PATHS_DATA: join(box.home, 'bot'), DOTSCR_PATHS_CACHE: box.config().paths.cache };
  const { video } = await box.json(RUN, { ...homeless, ...folders });
  expect(video).toContain(join(box.home, 'bot/archive'));
  expect(await decodeFrames(video, { count: 3 })).toHaveLength(3);
});

test('a temporary folder that cannot be made is named', async () => {
  const box = sandbox();
  const result = await box.dotscr(RUN, { TMPDIR: join(box.home, 'gone') });
  expect(logged(result)).toEqual([expect.stringMatching(/Cannot make a folder in .*gone.*TMPDIR/)]);
});

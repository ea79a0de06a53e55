import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { parseAptSources, sourceLines } from '../../src/emulator/source.js';
import { cachedEmulator, RELEASE, SIGNATURE } from '../../src/emulator/build-inputs.js';
import { findProgram } from '../../src/system/child.js';
import { checkout, logged, sandbox } from '../support/sandbox.js';

/** A sandbox with an empty cache, and the source that the shared cache keeps. */
function newcomer() {
  const box = sandbox();
  const source = join(box.config().paths.cache, RELEASE.file);
  box.env.XDG_CACHE_HOME = join(box.home, 'cache');
  return { box, source, cache: join(box.home, 'cache/dotscr') };
}

function script(box, name, body) {
  const path = box.write(`bin/${name}`, `#!/bin/sh\n${body}\n`);
  chmodSync(path, 0o755);
  return path;
}

/** The cache has no source if the emulator was built with `--source`. */
const withSource = (name, body) =>
  test(name, ({ skip }) => {
    const found = newcomer();
    return existsSync(found.source) ? body(found) : skip();
  });

withSource(
  '--source is patched and built into the cache, and again only if it is damaged',
  async ({ box, source, cache }) => {
    // The compiler's minutes are left out: every other test runs what it made.
    script(box, 'sh', 'exit 0');
    script(
      box,
      'make',
      `echo 'echo "${SIGNATURE}"; exit' | cat - src/dosbox.cpp src/dotscr/*.cpp >dosbox && chmod +x dosbox && echo >>"$HOME/makes"`,
    );
    const env = { PATH: `${box.home}/bin:${process.env.PATH}` };
    const { dosbox } = await box.json(['setup', '--source', source], env);
    expect(readFileSync(dosbox, 'utf8')).toContain('SETTINGS_Declare(secprop)');
    expect(readFileSync(dosbox, 'utf8')).toContain('demostart');
    expect(await box.json(['setup'], env)).toEqual({ dosbox });
    expect(readFileSync(join(box.home, 'makes'), 'utf8')).toBe('\n');
    expect(readdirSync(cache)).not.toContain('build');

    const whole = readFileSync(dosbox);
    const cutShort = readFileSync('/bin/true').subarray(0, 2000);
    for (const damaged of ['', cutShort]) {
      writeFileSync(dosbox, damaged);
      await box.json(['setup', '--source', source], env);
      expect(readFileSync(dosbox).equals(whole)).toBe(true);
    }
  },
);

withSource('missing tools are named with their packages', async ({ box, source, cache }) => {
  script(box, 'g++', 'case "$*" in *png.h*) exit 1;; esac');
  for (const tool of ['tar', 'patch']) symlinkSync(findProgram(tool), join(box.home, 'bin', tool));
  symlinkSync(findProgram('flock'), join(box.home, 'bin/flock'));
  const result = await box.dotscr(['setup', '--source', source], { PATH: join(box.home, 'bin') });
  expect(result.exitCode).toBe(1);
  expect(logged(result)).toEqual([expect.stringContaining('apt-get install make libsdl1.2-dev libpng-dev')]);
  expect(readdirSync(cache).filter((name) => name.startsWith('dosbox'))).toEqual([]);
});

withSource('a failure of configure gives its reason, and its log is kept', async ({ box, source, cache }) => {
  script(box, 'gcc', 'echo "the compiler is broken" >&2; exit 1');
  const result = await box.dotscr(['setup', '--source', source], { PATH: `${box.home}/bin:${box.env.PATH}` });
  const log = join(cache, 'build.log');
  expect(logged(result)).toEqual([expect.stringContaining(`cannot create executables). See ${log}.`)]);
  expect(readFileSync(log, 'utf8')).toContain('the compiler is broken');
});

test.for([
  ['empty', 'true'],
  ['built and read-only', 'cp /bin/true "$EMULATOR" && mount -o remount,bind,ro,noexec "$CACHE"'],
])('doctor and run fail on a noexec cache that is %s, and name the setting', async ([, fill], { skip }) => {
  const { box, cache } = newcomer();
  mkdirSync(cache, { recursive: true });
  // The mount is in a namespace of its own, so it needs no root and ends with the command.
  const mount = `mount -t tmpfs -o noexec tmpfs "$CACHE" && ${fill} && exec "$@"`;
  const env = { ...box.env, CACHE: cache, EMULATOR: cachedEmulator(cache) };
  const mounted = (...command) =>
    execa('unshare', ['-rm', 'sh', '-c', mount, 'sh', ...command], { env, extendEnv: false, reject: false });
  if ((await mounted('true')).failed) skip('this user may not make a mount namespace');
  const dotscr = (...args) => mounted(process.execPath, join(checkout, 'bin/dotscr.js'), ...args);
  const advice = expect.stringMatching(/\[paths\] cache.*noexec/);

  const run = await dotscr('run', '--no-post');
  expect([run.exitCode, logged(run)]).toEqual([1, [advice]]);
  // Without FFmpeg, doctor leaves out its slow trial encodes.
  box.configure('[paths]\nffmpeg = none');
  const doctor = await dotscr('doctor', '--json');
  expect(JSON.parse(doctor.stdout)).toContainEqual({ name: 'emulator', status: 'fail', detail: advice });
});

test('a source with another hash is refused', async () => {
  const { box } = newcomer();
  const result = await box.dotscr(['setup', '--source', box.write('dosbox.tar.gz', 'something else')]);
  expect(result.exitCode).toBe(2);
  expect(logged(result)).toEqual([
    expect.stringMatching(`dosbox.tar.gz .*${RELEASE.sha256}, but found SHA-256`),
  ]);
});

test('a DOSBox without the patches is refused', async () => {
  const { box } = newcomer();
  const stock = script(box, 'dosbox', 'echo "DOSBox version 0.74-3, copyright 2002-2019 DOSBox Team."');
  const result = await box.dotscr(['setup'], { DOTSCR_PATHS_DOSBOX: stock });
  expect(result.exitCode).toBe(2);
  expect(logged(result)).toEqual([expect.stringContaining('found DOSBox version 0.74-3 without them')]);
});

test("both formats of apt's sources give the distribution's own source archive", () => {
  const list =
    '# deb http://old.test bookworm main\ndeb [signed-by=/k.gpg] http://a.test bookworm main contrib\ndeb http://vendor.test nightly main';
  const stanzas =
    'Types: deb\nURIs: http://a.test\nSuites: bookworm\n bookworm-updates\nComponents: main\nSigned-By: /k.gpg\n\nEnabled: no\nURIs: http://b.test\nSuites: bookworm\nComponents: main';
  for (const sources of [parseAptSources('a.list', list), parseAptSources('a.sources', stanzas)]) {
    expect(sourceLines(sources, 'bookworm')).toEqual([
      'deb-src [signed-by=/k.gpg] http://a.test bookworm main',
    ]);
  }
});

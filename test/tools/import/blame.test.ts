import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { cachedEmulator } from '../../../src/emulator/build-inputs.js';
import { checkout, logged, sandbox } from '../../support/sandbox.js';
import { addPayloads, zipOf } from '../../support/zips.js';
import { importInto, snapshot, stockWindows, within } from './fixtures.js';

/** The demo as the owner's Windows, with a copy of Microsoft's savers to import. Each saver is a test card. */
async function setUp(savers = { 'WINDOWS/SSSTARS.SCR': 'clock' }, stored = {}) {
  const box = sandbox();
  const { 'SSSTARS.SCR': _, ...windows } = await stockWindows();
  const payloads = await addPayloads(box, { '__main__.zip': within('WINDOWS', windows), ...stored });
  box.write('MICROSOFT.zip', await zipOf(savers));
  return { box, payloads, trials: join(payloads, 'trials.json') };
}

it('stores no trial and replaces no payload if DOSBox is killed', async () => {
  const working = await zipOf({ 'WINDOWS/SSSTARS.SCR': 'stars' });
  const { box, payloads, trials } = await setUp(undefined, { 'MICROSOFT.zip': working });
  const killedOnce = box.write(
    'dosbox',
    `#!/bin/sh
    case "$*" in *-demostream*) mkdir '${box.home}/killed' && kill -KILL $$ ;; esac
    exec '${cachedEmulator(box.config().paths.cache)}' "$@"`,
  );
  chmodSync(killedOnce, 0o755);
  expect(await box.json(['import', 'MICROSOFT.zip'], { DOTSCR_PATHS_DOSBOX: killedOnce })).toMatchObject({
    notTried: ['SSSTARS'],
    notReady: [],
    warnings: [expect.stringMatching(/^Could not try SSSTARS. DOSBox stopped.*SIGKILL/)],
  });
  expect([readFileSync(join(payloads, 'MICROSOFT.zip')), existsSync(trials)]).toEqual([working, false]);
});

it('names a full TMPDIR, and not a zip or a saver', async ({ skip }) => {
  const large = { 'WINDOWS/SSSTARS.SCR': 'clock', 'WINDOWS/ZEROS.DAT': Buffer.alloc(2 << 20) };
  const { box, trials } = await setUp(large);
  // The mount is in a namespace of its own, so it needs no root and ends with the command.
  const script = 'mount -t tmpfs -o size=1m tmpfs "$TMPDIR" && exec "$@"';
  const options = { cwd: box.home, env: box.env, extendEnv: false, reject: false };
  const mounted = (...command) => execa('unshare', ['-rm', 'sh', '-c', script, 'sh', ...command], options);
  if ((await mounted('true')).failed) skip('this user may not make a mount namespace');
  const dotscr = (...args) => mounted(process.execPath, join(checkout, 'bin/dotscr.js'), ...args);
  const full = `The disk that holds ${box.tmp} is full. Free some space, or point TMPDIR at another disk.`;

  expect(logged(await dotscr('import', 'MICROSOFT.zip'))).toEqual([`Could not try SSSTARS. ${full}`]);
  expect(existsSync(trials)).toBe(false);
  const run = await dotscr('run', '--no-post');
  expect([run.exitCode, ...logged(run)]).toEqual([1, full]);
});

it('blames the wrong [record] machine, so that the unit can be picked once it is corrected', async () => {
  const { box, trials } = await setUp();
  const report = await box.json(['import', 'MICROSOFT.zip'], { DOTSCR_RECORD_MACHINE: 'ega' });
  expect([report.notTried, report.warnings, existsSync(trials)]).toEqual([
    ['SSSTARS'],
    [expect.stringMatching(/\[record\] machine = ega is the wrong video card/)],
    false,
  ]);
  expect((await box.json(['stage'])).unit).toBe('SSSTARS');
});

it('replaces no image because it does not boot on the wrong [record] machine', async () => {
  const { box } = await setUp();
  box.write('new/__main__.zip', readFileSync(join(checkout, 'payloads/demo.zip')));
  box.configure('[record]\nmachine = ega');
  const before = snapshot(box.data);
  await expect(importInto(box, 'new', { boot: true })).rejects.toThrow(/machine = ega is the wrong/);
  expect(snapshot(box.data)).toEqual(before);
});

it('does not fail Marquee for a setting that it cannot take', async () => {
  const { box } = await setUp({ 'WINDOWS/SSMARQUE.SCR': 'clock' });
  box.configure('[unit.SSMARQUE]\nFont = Comic Sans');
  expect((await importInto(box, 'MICROSOFT.zip', { boot: true })).notReady).toEqual([]);
  box.configure('');
  expect((await box.json(['stage'])).unit).toBe('SSMARQUE');
});

it.each([
  ['damaged', '{"version": 1, "uni', /Cannot read .*trials.json.*Restore or delete it/],
  ['newer', '{"version": 2, "units": []}', /trials.json was written by a later dotscr/],
])('reports a %s trials.json, and leaves it alone', async (_, text, message) => {
  const { box } = await setUp(undefined, { 'MICROSOFT.zip': { 'WINDOWS/SSSTARS.SCR': 'stars' } });
  box.write('.local/share/dotscr/payloads/trials.json', text);
  const before = snapshot(box.data);
  await expect(importInto(box, 'MICROSOFT.zip', { force: true })).rejects.toThrow(message);
  const staged = await box.dotscr(['stage']);
  expect([staged.exitCode, ...logged(staged)]).toEqual([0, expect.stringMatching(message)]);
  expect(snapshot(box.data)).toEqual(before);
});

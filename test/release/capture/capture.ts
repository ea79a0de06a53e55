// Has a built checkout of a release write the folder in ../kept. See ../README.md.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { execa } from 'execa';
import ts from 'typescript';
import { expect, onTestFinished, test, vi } from 'vitest';
import { neProgram, stockWindows, within } from '../../tools/import/fixtures.js';
import { initSandbox } from '../../tools/init/terminal.js';
import { dosProgram } from '../../support/disks.js';
import { eventually, startDaemon } from '../../support/extensions.js';
import { addPayloads, crlf } from '../../support/zips.js';
import { NOTES, PROGRAM, RELEASES, startNetworks } from '../support/kept.js';
import { placeholdersOf, SECOND_CONFIG, UNITS_FOLDER } from '../support/jobs.js';
import { COMPILER_OPTIONS } from '../support/outline.js';
import { stageArgs, STAGED, writePackages } from '../support/packages.js';
import { POINTS } from '../support/points.js';
import {
  fieldsOf,
  flagsOf,
  gone,
  JSON_COMMANDS,
  PERL_CONFIG,
  settingsSeen,
  surfaceOf,
} from '../support/surface.js';
import { trafficOf } from '../support/traffic.js';
import { clockAt, keep, keepJson, kept, RELEASE, releaseSandbox } from './release.js';

const run = (unit, ...more) => ['run', '--unit', unit, '--seed', '7', '--duration', '0.5', ...more];
const PRUNING = { DOTSCR_ARCHIVE_KEEP_CLIPS: '1', DOTSCR_ARCHIVE_PRUNE_UNQUEUED: 'yes' };
const PLAIN = ['--set', 'Wallpaper=(None)', '--set', 'Pattern=(None)'];

test('demo', async () => {
  const box = releaseSandbox({ ...PRUNING, DOTSCR_CHECK_REST_AFTER: '1' });
  const { env } = await startNetworks();
  await box.json([...NOTES, ...run('SSSTARS', '--set', 'Wallpaper=cubes.bmp', '--duration', '2')]);
  await box.json([...NOTES, ...run('MARIMBA', ...PLAIN, '--duration', '2')]);
  await box.json(
    run('SSMARQUE', '--set', 'Text=Café <b> & co', '--seed', '4294967295', '--duration', '2'),
    env,
  );
  // Only a random pick's rejection counts towards a rest.
  await box.exits(1, [...NOTES, 'run'], {
    DOTSCR_EXT_NOTES_REJECT: 'SSFLYWIN',
    DOTSCR_PICK_EXCLUDE: 'MARIMBA, SSMARQUE, SSMYST, SSSTARS',
    DOTSCR_RECORD_DURATION: '0.5',
    DOTSCR_CHECK_TRIES: '1',
  });
  await box.exits(0, [...NOTES, 'notes-say', 'Closed for the holidays'], env);
  await box.json(run('SSMYST', '--seed', '8', '--duration', '2'));
  // The newest clips are not pruned, so these are small.
  for (const seed of ['1', '2']) await box.json(run('SSSTARS', ...PLAIN, '--seed', seed));
  await box.json(['survey', '--unit', 'SSFLYWIN', '--duration', '1', '--settings']);
  await box.json(['gallery', '--out', join(box.data, 'site'), '--limit', '2']);
  keep('demo', box, { history: await box.json(['history']), notes: await box.json([...NOTES, 'notes']) });
});

test('imported', async () => {
  const box = releaseSandbox(PRUNING);
  await box.json(['import', join(RELEASE, 'payloads/demo.zip')]);
  const saver = neProgram({ description: 'SCRNSAVE : Café "Fish"', company: 'Acme', imports: ['MMSYSTEM'] });
  await box.json(['import', box.write('FISH.SCR', saver)]);
  cpSync(join(box.home, 'FISH.SCR'), kept.path('FISH.SCR'));
  cpSync(join(PROGRAM, 'CARD.ts'), join(box.data, 'units/CARD.ts'));
  await box.json(run('CARD', ...PLAIN, '--module', 'Stars', '--duration', '2'));
  await box.json(run('FISH', ...PLAIN, '--no-check', '--duration', '1.5'));
  await box.exits(1, run('CARD', ...PLAIN, '--module', 'Nothing', '--duration', '2'));
  const units = (await box.json(['list-units'])).filter(({ name }) => ['FISH', 'CARD'].includes(name));
  keep('imported', box, { history: await box.json(['history']), units });
});

test('own', async () => {
  const box = releaseSandbox();
  await box.json(['import', join(RELEASE, 'payloads/demo.zip')]);
  await addPayloads(box, { 'SLIDES.zip': { 'WINDOWS/SLIDES.SCR': 'frozen  \r\n' } });
  cpSync(join(PROGRAM, 'SLIDES.ts'), join(box.data, 'units/SLIDES.ts'));
  const configuration =
    '[pick]\nexclude = MARIMBA, SSMARQUE, SSMYST, SSFLYWIN, SSSTARS\navoid_recent = 0\n' +
    '[weights]\nSLIDES/Broken = 1000000\nSLIDES/Slides = 0.001';
  box.configure(configuration);
  const { env } = await startNetworks();
  const { id } = await box.json(['run', '--duration', '12'], env);
  const history = await box.json(['history']);
  expect(history.map(({ rejected }) => rejected?.code).sort()).toEqual(['failed', undefined]);
  keep('own', box, { history, configuration });
  expect(kept.record('own', id).recipe.cut.from).toBeGreaterThan(1);
});

test('packages', async () => {
  const box = releaseSandbox();
  await box.json(['import', join(RELEASE, 'payloads/demo.zip')]);
  await box.json(['import', writePackages(box), '--no-boot']);
  const listed = await box.json(['list-units']);
  const staged = {};
  for (const unit of Object.keys(STAGED)) {
    const { module, settings } = await box.json(stageArgs(unit));
    staged[unit] = { unit, module, settings };
  }
  keep('packages', box, {
    units: listed.filter(({ name }) => name in STAGED),
    ready: listed.filter(({ status }) => status !== 'missing').map(({ name }) => name),
    staged,
  });
});

/** The demo desktop, which first runs the payload's SAVER.BAT. That stands in for a saver's own code. */
async function batchWindows() {
  const { 'SSSTARS.SCR': _, 'WIN.COM': demo, ...rest } = await stockWindows();
  return within('WINDOWS', {
    ...rest,
    'WIN.COM': dosProgram('C:\\WINDOWS\\START.BAT'),
    'START.BAT': crlf('if exist SAVER.BAT COMMAND /C SAVER.BAT', 'DEMO.COM'),
    'DEMO.COM': demo,
  });
}

/** Writes a saver that shows the test card in its `.DAT` file, and an error box without that file. */
function writeSaver(box, folder, name, card) {
  box.write(`${folder}/${name}.SCR`, neProgram({ description: `SCRNSAVE : ${folder}` }));
  box.write(
    `${folder}/SAVER.BAT`,
    crlf(`if not exist ${name}.DAT goto end`, `copy ${name}.DAT ${name}.SCR`, ':end'),
  );
  if (card) box.write(`${folder}/${name}.DAT`, card);
  return folder;
}

test('trials', async () => {
  const box = releaseSandbox();
  await addPayloads(box, { '__main__.zip': await batchWindows() });
  const take = (saver, ...flags) => box.json(['import', writeSaver(box, ...saver), ...flags]);
  await take(['Owl', 'OWL', 'clock']);
  const { id } = await box.json(run('OWL', ...PLAIN, '--no-check', '--duration', '1'));
  const { backups } = await take(['Barn owl', 'OWL', 'slides 1'], '--force');
  expect(backups).toHaveLength(2);
  expect((await take(['Stuffed owl', 'OWL', 'frozen'], '--still')).ready).toEqual(['OWL-2']);
  expect((await take(['Fish', 'FISH'])).notReady).toMatchObject([{ unit: 'FISH' }]);
  const units = (await box.json(['list-units'])).filter(({ name }) => /^(OWL|FISH)/.test(name));
  keep('trials', box, { id, backups, units, history: await box.json(['history']) });
});

test('clock', async () => {
  const box = releaseSandbox();
  const { env } = await startNetworks();
  // X refuses a signature with a wrong time, so the later two stay queued there.
  for (const [text, days] of Object.entries({ First: 0, Second: -400, Third: -200 }))
    await box.exits(0, [...NOTES, 'notes-say', text], { ...env, ...clockAt(Date.now() + days * 86_400_000) });
  const history = await box.json(['history']);
  keep('clock', box, { history });
  expect(kept.record('clock', history[0].id).sortKey).toBeDefined();
});

test('jobs', async () => {
  const [{ loadConfig }, { describeJob }, { openCron }, { openSystemd }] = await Promise.all(
    ['config/load', 'tools/init/job', 'tools/init/cron', 'tools/init/systemd'].map(
      (name) => import(join(RELEASE, `dist/src/${name}.js`)),
    ),
  );
  const box = initSandbox();
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const name of ['PATH', 'HOME']) vi.stubEnv(name, box.env[name]);
  const second = { config: join(box.home, SECOND_CONFIG), payloads: join(box.home, '100% payloads') };
  for (const [flags, hours] of [
    [{}, 6],
    [second, 24],
  ]) {
    const job = describeJob(loadConfig({ ...flags, createsConfig: true }, box.env), flags, box.env);
    await (await openCron(job)).install(hours);
    await (await openSystemd(job, { XDG_RUNTIME_DIR: box.tmp })).install(hours);
  }
  const units = readdirSync(join(box.home, UNITS_FOLDER)).map((name) => join(UNITS_FOLDER, name));
  const files = JSON.stringify(
    Object.fromEntries(['crontab', ...units].map((path) => [path, box.read(path)])),
  );
  const general = Object.entries(placeholdersOf(box, RELEASE)).reduce(
    (text, [placeholder, value]) => text.replaceAll(value, placeholder),
    files,
  );
  keepJson('jobs.json', JSON.parse(general));
});

/** With a follow-up, as every run of the outbox has. */
const LONG = run(
  'SSMARQUE',
  ...PLAIN,
  '--duration',
  '10.5',
  '--no-check',
  ...['Text=.', 'Speed=1', 'Size=8'].flatMap((each) => ['--set', each]),
);

test.each(Object.entries(POINTS))('outbox: %s', async (point, { meets, out, processing, long }) => {
  const { standIns, env } = await startNetworks();
  const box = releaseSandbox({
    ...env,
    DOTSCR_POST_RETRIES: '0',
    ...(processing && { DOTSCR_POST_PROCESSING_TIMEOUT: '0.3', DOTSCR_POST_POLL_INTERVAL: '0.2' }),
    ...(long && { DOTSCR_RECORD_ENCODER: 'auto' }),
  });
  for (const { server, postRoute, behaviour } of standIns) {
    if (processing) behaviour.statusPolls = Infinity;
    else if (meets) server.inject({ route: postRoute, ...meets });
    else await server.close();
  }
  const result = JSON.parse(
    (await box.exits(75, [...(long ? LONG : run('SSMARQUE', ...PLAIN)), '--json'])).stdout,
  );
  const traffic = standIns.map((standIn) => {
    expect(standIn.posts()).toHaveLength(out);
    const spoilt = meets && !meets.afterActing ? standIn.server.requests.at(-1) : undefined;
    return [standIn.name, trafficOf(standIn, dirname(result.video), spoilt)];
  });
  keep(`outbox/${point}`, box, { result, traffic: Object.fromEntries(traffic) });
  const { posts } = kept.record(`outbox/${point}`, result.id);
  if (processing) expect(posts.filter(({ uploading }) => uploading)).toHaveLength(standIns.length);
  if (long) expect(await mostFramesWithoutKey(result.video)).toBeGreaterThan(512);
});

async function mostFramesWithoutKey(video) {
  const args = ['-select_streams', 'v', '-show_entries', 'packet=flags', '-of', 'csv=p=0', video];
  const { stdout } = await execa('ffprobe', args);
  return Math.max(...stdout.split(/^K.*/m).map((rest) => rest.trim().split('\n').length));
}

test('stuck', async () => {
  const env = { DOTSCR_POST_RETRIES: '0', DOTSCR_POST_BACKLOG_POSTS: '1' };
  const box = releaseSandbox(env);
  const before = await startNetworks();
  for (const { server } of before.standIns) await server.close();
  for (const text of ['One', 'Two'])
    await box.dotscr([...NOTES, 'notes-say', text], {
      ...before.env,
      ...clockAt(Date.now() - 8 * 86_400_000),
    });
  // X stays down, Bluesky takes one post of its backlog, and Mastodon wants an hour's peace.
  const now = await startNetworks();
  const [x, bluesky, mastodon] = now.standIns;
  await x.server.close();
  mastodon.server.inject({ route: mastodon.postRoute, fault: '429', seconds: 3600 });
  expect((await box.exits(75, ['post'], now.env)).stderr).toContain('have been unfinished');
  expect(bluesky.posts()).toHaveLength(1);
  keep('stuck', box, { env, history: await box.json(['history']) });
});

test('opt-outs', async () => {
  const { standIns, env } = await startNetworks();
  const box = releaseSandbox(env);
  const daemon = startDaemon(box, ['--ext', join(PROGRAM, 'manners.ts')]);
  for (const { name } of standIns) await daemon.says(`Reading the mentions on ${name}`);
  const mention = { author: 'bob', text: 'stop', at: Date.now() };
  for (const standIn of standIns) standIn.mention(mention);
  await eventually(() => expect(daemon.output.match(/No extension took it/g)).toHaveLength(standIns.length));
  await daemon.stop();
  keep('opt-outs', box, { mention });
});

test('mentions', async () => {
  const { standIns, env } = await startNetworks();
  const box = releaseSandbox({ ...env, DOTSCR_EXT_REQUESTS_DURATION: '0.5' });
  const daemon = startDaemon(box, [...NOTES, '--ext', 'requests']);
  for (const { name } of standIns) await daemon.says(`Reading the mentions on ${name}`);
  const mention = { author: 'ada', text: 'starfield', at: Date.now() };
  for (const standIn of standIns) standIn.mention(mention);
  await eventually(() => expect(daemon.output.match(/Posted run/g)).toHaveLength(standIns.length));
  await eventually(() =>
    expect(readFileSync(join(box.data, 'state/extensions/requests.json'), 'utf8')).toContain('"queue":[]'),
  );
  await daemon.stop();
  keep('mentions', box, { mention, history: await box.json(['history']) });
});

test('configuration', async () => {
  const box = releaseSandbox();
  const file = box.configure(
    readFileSync(new URL('every-key.ini', import.meta.url), 'utf8').replace(/^api_url.*\n/m, ''),
  );
  box.write('old/main.pl', 'die');
  box.write('old/config.pl', PERL_CONFIG);
  await box.json(['import', 'old']);
  box.configure(readFileSync(file, 'utf8').replace('[x]\n', '[x]\napi_url = http://127.0.0.1:1/x\n'));
  keepJson('settings.json', await settingsSeen(box, []));
  cpSync(file, kept.path('dotscr.ini'));
});

test('surface', async () => {
  const { stdout } = await releaseSandbox().dotscr(['--help']);
  const listed = stdout.split('Commands:')[1].match(/(?<=^ {2})[\w-]+/gm);
  const commands = listed.filter((name) => name !== 'help');
  const earlier = surfaceOf(RELEASES.filter(({ version }) => version !== kept.version));
  const fields = {};
  for (const [name, argsFor] of Object.entries(JSON_COMMANDS)) {
    const box = releaseSandbox(name.startsWith('import') ? {} : (await startNetworks()).env);
    cpSync(kept.path('demo/data'), box.data, { recursive: true });
    const printed = fieldsOf(await box.json(await argsFor(box, kept))).filter(Boolean);
    const added = gone(printed, earlier.fields[name] ?? []);
    if (added.length > 0) fields[name] = added;
  }
  const exports = Object.keys(await import(join(RELEASE, 'dist/src/index.js')));
  keepJson('surface.json', {
    exports: gone(exports, earlier.exports),
    commands: gone(commands, earlier.commands),
    flags: gone(await flagsOf(releaseSandbox(), commands), earlier.flags),
    fields,
  });
});

test('types', () => {
  const built = join(RELEASE, 'dist/src');
  for (const { fileName } of ts.createProgram([join(built, 'index.d.ts')], COMPILER_OPTIONS).getSourceFiles())
    if (fileName.startsWith(built)) cpSync(fileName, kept.path('types', relative(built, fileName)));
});

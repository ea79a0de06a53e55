// Has a built checkout of a release write the folder in ../kept. See ../README.md.
import { cpSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { neProgram } from '../../tools/import/fixtures.js';
import { eventually, startDaemon } from '../../support/extensions.js';
import { keptPath, PROGRAM, startNetworks } from '../support/kept.js';
import { COMPILER_OPTIONS } from '../support/outline.js';
import { POINTS } from '../support/points.js';
import { fieldsOf, flagsOf, JSON_COMMANDS, PERL_CONFIG, settingsSeen } from '../support/surface.js';
import { trafficOf } from '../support/traffic.js';
import { keep, keepJson, RELEASE, releaseSandbox } from './release.js';

const NOTES = ['--ext', join(PROGRAM, 'notes.ts')];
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
  await box.exits(1, [...NOTES, ...run('SSFLYWIN')], { DOTSCR_EXT_NOTES_REJECT: 'SSFLYWIN' });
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
  cpSync(join(box.home, 'FISH.SCR'), keptPath('FISH.SCR'));
  cpSync(join(PROGRAM, 'CARD.ts'), join(box.data, 'units/CARD.ts'));
  await box.json(run('CARD', ...PLAIN, '--module', 'Stars', '--duration', '2'));
  await box.json(run('FISH', ...PLAIN, '--no-check', '--duration', '1.5'));
  await box.exits(1, run('CARD', ...PLAIN, '--module', 'Nothing', '--duration', '2'));
  const units = (await box.json(['list-units'])).filter(({ name }) => ['FISH', 'CARD'].includes(name));
  keep('imported', box, { history: await box.json(['history']), units });
});

test.each(Object.entries(POINTS))('outbox: %s', async (point, { meets, out }) => {
  const { standIns, env } = await startNetworks();
  const box = releaseSandbox({ ...env, DOTSCR_POST_RETRIES: '0' });
  for (const { server, postRoute } of standIns)
    await (meets ? server.inject({ route: postRoute, ...meets }) : server.close());
  const result = JSON.parse((await box.exits(75, run('SSMARQUE', ...PLAIN, '--json'))).stdout);
  const traffic = standIns.map((standIn) => {
    expect(standIn.posts()).toHaveLength(out);
    const spoilt = meets?.afterActing ? undefined : standIn.server.requests.at(-1);
    return [standIn.name, trafficOf(standIn, readFileSync(result.video), spoilt)];
  });
  keep(`outbox/${point}`, box, { result, traffic: Object.fromEntries(traffic) });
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
  cpSync(file, keptPath('dotscr.ini'));
});

test('surface', async () => {
  const { stdout } = await releaseSandbox().dotscr(['--help']);
  const listed = stdout.split('Commands:')[1].match(/(?<=^ {2})[\w-]+/gm);
  const commands = listed.filter((name) => name !== 'help');
  const fields = {};
  for (const [name, argsFor] of Object.entries(JSON_COMMANDS)) {
    const box = releaseSandbox(name.startsWith('import') ? {} : (await startNetworks()).env);
    cpSync(keptPath('demo/data'), box.data, { recursive: true });
    fields[name] = fieldsOf(await box.json(await argsFor(box))).filter(Boolean);
  }
  const exports = Object.keys(await import(join(RELEASE, 'dist/src/index.js')));
  keepJson('surface.json', { exports, commands, flags: await flagsOf(releaseSandbox(), commands), fields });
});

test('types', () => {
  const built = join(RELEASE, 'dist/src');
  for (const { fileName } of ts.createProgram([join(built, 'index.d.ts')], COMPILER_OPTIONS).getSourceFiles())
    if (fileName.startsWith(built)) cpSync(fileName, keptPath('types', relative(built, fileName)));
});

import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { addExtension } from '../support/extensions.js';
import { NOTES, PROGRAM, readJson, RELEASES, releasesWith, startNetworks } from './support/kept.js';
import { stageArgs, STAGED } from './support/packages.js';

/** Runs the daemon until it has handled each network's mentions, and resolves to all that it printed. */
async function readMentions(box, standIns, args) {
  for (const standIn of standIns) standIn.mention({ author: 'eve', text: 'goodbye' });
  const last = addExtension(
    box,
    'last',
    `let left = ${standIns.length};
     bot.on('mention', ({ text }) => {
       if (text.endsWith('goodbye') && --left === 0) bot.stop('All is read.');
       return text.endsWith('goodbye');
     });`,
  );
  const env = { DOTSCR_DAEMON_SCHEDULE: 'never' };
  const { stdout, stderr } = await box.dotscr(['daemon', '--ext', last, ...args], env);
  return `${stdout}\n${stderr}`.replace(/.*All is read.*/, '');
}

test.each(releasesWith('imported'))(
  "$version: an imported unit and an owner's own are listed as they were",
  async (kept) => {
    const { units } = kept.json('imported/about.json');
    const listed = await kept.sandbox('imported').json(['list-units']);
    expect(listed.filter(({ name }) => ['FISH', 'CARD'].includes(name))).toMatchObject(units);
  },
);

test.each(RELEASES)("$version: an extension's store opens, and is added to", async (kept) => {
  const box = kept.sandbox('demo');
  const { notes } = kept.json('demo/about.json');
  await box.json([...NOTES, 'run', '--unit', 'SSSTARS', '--seed', '1', '--duration', '0.5']);
  expect(await box.json([...NOTES, 'notes'])).toEqual({
    runs: notes.runs + 1,
    lines: [...notes.lines, expect.stringContaining('SSSTARS')],
  });
});

test.each(releasesWith('mentions'))(
  '$version: the daemon reads on from its bookmarks, and remembers whose requests it has served',
  async (kept) => {
    const { standIns, env } = await startNetworks();
    const limits = { PER_PERSON: '1', PER_DAY: '9', QUEUE: '3', DURATION: '0.5', BLOCK: 'mallory' };
    for (const [key, value] of Object.entries(limits)) env[`DOTSCR_EXT_REQUESTS_${key}`] = value;
    const box = kept.sandbox('mentions', { env });
    for (const standIn of standIns) {
      standIn.mention(kept.json('mentions/about.json').mention);
      standIn.mention({ author: 'ada', text: 'mystify' });
    }
    const output = await readMentions(box, standIns, [...NOTES, '--ext', 'requests']);
    const outcomes = output.match(/per_person|from now on|Posted run|"level":[45]0/g);
    expect(outcomes, output).toEqual(['per_person', 'per_person', 'per_person']);
    expect(output.match(/(?<=^heard on ).*/gm).sort()).toEqual([
      'bluesky: mystify',
      'mastodon: mystify',
      'x: mystify',
    ]);
  },
);

test.each(releasesWith('demo/data/survey'))(
  '$version: a survey resumes, and records nothing again',
  async (kept) => {
    const box = kept.sandbox('demo');
    const report = readJson(box.data, 'survey/report.json');
    const picture = join(box.data, 'survey', report.modules[0].picture);
    utimesSync(picture, 0, 0);
    const { version, ...content } = report;
    const resumed = await box.json(['survey', '--unit', 'SSFLYWIN', '--duration', '1', '--settings']);
    expect(resumed).toMatchObject(content);
    expect(resumed.version).toBeGreaterThanOrEqual(version);
    expect(statSync(picture).mtimeMs).toBe(0);
  },
);

test.each(releasesWith('demo/data/site'))(
  "$version: a gallery knows its own files: it removes a deleted run's, and leaves the owner's",
  async (kept) => {
    const box = kept.sandbox('demo');
    const site = join(box.data, 'site');
    const [deleted, staying] = kept.json('demo/about.json').history.filter(({ kind }) => kind === 'clip');
    const filesOf = ({ id }) => readdirSync(site, { recursive: true }).filter((path) => path.includes(id));
    const before = filesOf(staying);
    const own = box.write('.local/share/dotscr/site/about.html', 'mine');
    expect([filesOf(deleted).length, before.length]).toEqual([3, 3]);
    rmSync(join(box.data, 'archive', deleted.id), { recursive: true });
    expect(await box.json(['gallery', '--out', site])).toMatchObject({ clips: 5 });
    expect([filesOf(deleted), existsSync(own)]).toEqual([[], true]);
    expect(filesOf(staying)).toEqual(expect.arrayContaining(before));
  },
);

describe.each(releasesWith('packages'))('$version', (kept) => {
  const { units, staged } = kept.json('packages/about.json');

  test('imported packages and their added modules are listed as they were', async () => {
    const listed = await kept.sandbox('packages').json(['list-units']);
    expect(listed.filter(({ name }) => name in STAGED)).toMatchObject(units);
    expect(listed.filter(({ status }) => status !== 'missing').map(({ name }) => name)).toEqual(
      expect.arrayContaining(kept.json('packages/about.json').ready),
    );
  });

  test.each(Object.entries(STAGED))('the imported %s is staged as it was', async (unit, { file, has }) => {
    const box = kept.sandbox('packages');
    expect(await box.json(stageArgs(unit))).toMatchObject(staged[unit]);
    expect(readFileSync(join(box.home, unit, 'c', file), 'latin1')).toContain(has);
  });
});

test.each(releasesWith('opt-outs'))(
  '$version: someone who has said "stop" still wants no replies',
  async (kept) => {
    const { standIns, env } = await startNetworks();
    const box = kept.sandbox('opt-outs', { env });
    for (const standIn of standIns) {
      standIn.mention(kept.json('opt-outs/about.json').mention);
      for (const author of ['bob', 'ada']) standIn.mention({ author, text: 'hello' });
    }
    const output = await readMentions(box, standIns, ['--ext', join(PROGRAM, 'manners.ts')]);
    const expected = standIns.flatMap(({ name }) => [
      `${name} bob hello: silent`,
      `${name} ada hello: welcome`,
    ]);
    expect(output.match(/(?<=^heard ).*/gm).sort()).toEqual(expected.sort());
  },
);

import { expect, test } from 'vitest';
import { postingSandbox, RECIPE } from '../../support/archived.js';
import { logged, sandbox } from '../../support/sandbox.js';

const modulesOf = (units) =>
  Object.fromEntries(
    units.flatMap(({ name, modules }) => modules.map((each) => [`${name}/${each.name}`, each])),
  );

test('words find modules by name, package or description', async () => {
  const box = sandbox();
  const find = async (...words) => Object.keys(modulesOf(await box.json(['list-units', ...words])));
  expect(await find('flyingtoasters', 'PRO')).toEqual(['ADARK32/Flying Toasters Pro']);
  expect(await find('doom2')).toHaveLength(4);
  expect(await find('penguin shotgun')).toEqual(['INTOBILL/Death Toasters']);
  expect(await find('ssmyst/mystify')).toEqual(['SSMYST/Mystify']);
  const miss = await box.dotscr(['list-units', 'mistify']);
  expect([miss.exitCode, logged(miss)]).toEqual([
    2,
    [expect.stringContaining('Did you mean "SSMYST/Mystify"?')],
  ]);
});

test('each module has the odds of the next pick, or the reason why it has none', async () => {
  const box = postingSandbox([]);
  box.configure('[pick]\nexclude = MARIMBA\n[weights]\nSSSTARS = 3');
  const recipe = { ...RECIPE, unit: 'SSMYST', module: 'Mystify' };
  for (let times = 0; times < 3; times++)
    await box.archive.storeRejection({ recipe, reason: { code: 'blank', message: 'Black.' } });
  const posted = await box.queue({ destinations: ['x'] });
  posted.record.posts[0].status = 'posted';
  await box.archive.save(posted);
  await box.queue();

  expect(modulesOf(await box.json(['list-units']))).toMatchObject({
    'SSSTARS/Starfield Simulation': { odds: 0.75, leftOut: null, lastPosted: null },
    'SSFLYWIN/Flying Windows': { odds: 0.25 },
    'SSMARQUE/Marquee': {
      odds: 0,
      leftOut: expect.stringContaining('avoid_recent'),
      lastPosted: posted.record.createdAt,
    },
    'SSMYST/Mystify': { odds: 0, leftOut: expect.stringMatching(/^is suspended until \d{4}-/) },
    'MARIMBA/Marimba': { odds: 0, leftOut: 'is in [pick] exclude' },
    'ADARK20/Logo': { odds: 0, leftOut: expect.stringMatching(/^needs .*\.zip/) },
  });
  expect((await box.dotscr(['list-units', 'SSSTARS'])).stdout).toMatch(
    /SSSTARS\/Starfield Simulation\n.*\n.*picked next: 75%\. Never posted\.\n.*Density: 10 to 200/,
  );
});

test('only, weights and extensions leave modules out, and exclude overrides only', async () => {
  const box = sandbox();
  box.configure(
    '[pick]\nonly = SSSTARS, SSMYST/Mystify, SSFLYWIN, MARIMBA\nexclude = SSMYST\n[weights]\nMARIMBA = 0',
  );
  const extension = box.write(
    'fussy.js',
    `export default { name: 'fussy', setup: (bot) => bot.on('candidates', (all) => all.filter(({ unit }) => unit !== 'SSFLYWIN')) };`,
  );
  expect(modulesOf(await box.json(['list-units', '--ext', extension]))).toMatchObject({
    'SSSTARS/Starfield Simulation': { odds: 1 },
    'SSMYST/Mystify': { leftOut: 'is in [pick] exclude' },
    'SSMARQUE/Marquee': { leftOut: 'is not in [pick] only' },
    'MARIMBA/Marimba': { leftOut: 'has a weight of 0' },
    'SSFLYWIN/Flying Windows': { leftOut: 'is removed by an extension' },
  });
});

test('a mistake in the configuration is a warning, and the choices are still shown', async () => {
  const box = sandbox();
  box.configure('[unit.SSMARQUE]\nFont = Comic Sans');
  const result = await box.dotscr(['list-units', 'marquee']);
  expect([result.exitCode, logged(result)]).toEqual([0, [expect.stringContaining('Comic Sans')]]);
  const [, font] = /Font: (.*?)( \||$)/m.exec(result.stdout);
  box.configure(`[unit.SSMARQUE]\nFont = ${font}`);
  expect((await box.json(['stage', '--unit', 'SSMARQUE'])).settings.Font).toBe(font);
});

test("--themes lists the choices that --set takes, the owner's included", async () => {
  const box = sandbox();
  box.write('.local/share/dotscr/themes/mine.ini', '[patterns]\nMine = 1 2 3 4 5 6 7 8');
  expect(await box.json(['list-units', '--themes'])).toMatchObject([
    { label: 'Scheme', choices: expect.arrayContaining(['Windows Default', 'Glacier']) },
    { label: 'Pattern', choices: expect.arrayContaining(['(None)', 'Mine']) },
    { label: 'Wallpaper', choices: expect.arrayContaining(['AQUARIUM.BMP']) },
  ]);
});

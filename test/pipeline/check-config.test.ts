import { describe, expect, test } from 'vitest';
import { logged, sandbox } from '../support/sandbox.js';
import { addPayloads, PAPER_WINDOWS } from '../support/zips.js';

/** Both modules of WOODS have a Type, with other choices, and Forest finds its choices of Font on the drive. */
async function woods(configuration) {
  const box = sandbox();
  box.write(
    '.local/share/dotscr/units/WOODS.js',
    `import { choice, range, text } from 'dotscr';
     const font = choice('lfFace', [], { label: 'Font', discover: (drive) => drive.list('FONTS') });
     export default { name: 'WOODS', fullname: 'Woods', author: 'Us', payload: ['WOODS.zip'], create: () => ({}),
       settings: [range('Speed', 1, 1000)],
       modules: [
         { name: 'Forest', settings: [choice('Type', ['Elm', 'Oak', 'Pine']), font, text('Text', ['Hi'])] },
         { name: "Bob's F/X 10,000", settings: [choice('Type', ['Ivory'])] },
       ] };`,
  );
  await addPayloads(box, {
    '__main__.zip': PAPER_WINDOWS,
    'WOODS.zip': { 'FONTS/ARIAL': '', 'FONTS/ROMAN': '' },
  });
  box.configure(configuration);
  return box;
}

const BOB = "WOODS/Bob's F/X 10,000";

test("a value applies to the modules that take it, and a module's section overrides its unit's", async () => {
  const box = await woods(
    `[unit.woods]\nType = pine\nSpeed = 7\nfont = Roman\nScheme = Glacier\n[unit.${BOB}]\nSpeed = 9`,
  );
  const forest = await box.json(['stage', '--module', 'woods/forest']);
  expect(forest.settings).toEqual({ Type: 'Pine', Speed: 7, lfFace: 'ROMAN', Text: 'Hi' });
  const { stdout } = await box.dotscr(['stage', '--unit', BOB]);
  expect(stdout).toMatch(/scheme Glacier.*Type=Ivory\s+Speed=9\b/s);
});

describe('a mistake is refused with the file, the key and the choices', () => {
  test.each([
    ['[unit.WOODS]\nFont = Comic Sans', '[unit.WOODS]: lfFace: ', 'Choose from: ARIAL, ROMAN.'],
    ['[unit.WOODS]\nText = ☺', '[unit.WOODS]: Text: ', 'Windows-1252 has no "☺".'],
    ['[unit.WOODS]\nType = Teak', 'Type: no module takes "Teak"', 'Forest takes Elm | Oak | Pine; Bob'],
    ['[unit.WOODS/Forest]\nType = Ivory', '[unit.WOODS/Forest]: Type: ', 'Choose from: Elm, Oak, Pine.'],
    [`[unit.${BOB}]\nText = Hi`, 'setting "text"', 'Choose from: Type, Speed'],
    ['[unit.WOODS]\nScheme = Glaceir', 'found "Glaceir"', 'Did you mean "Glacier"?'],
    ['[unit.WOODS/Forrest]\nSpeed = 1', 'Unknown module "forrest"', 'Did you mean "Forest"?'],
    ['[weights]\nWOODS/Forrest = 1', '[weights]: Unknown module', 'Did you mean "Forest"?'],
    ['[pick]\nonly = Forest', '[pick] only: Unknown unit', '"WOODS/Forest"'],
    ['[pick]\nexclude = WODS/Forest', '[pick] exclude: Unknown unit', 'Did you mean "WOODS/Forest"?'],
  ])('%j', async (configuration, ...parts) => {
    const box = await woods(configuration);
    const result = await box.dotscr(['run', '--module', BOB]);
    expect(result.exitCode).toBe(2);
    for (const part of [`${box.config().file}: `, ...parts]) expect(logged(result)[0]).toContain(part);
  });

  test('by a survey too, which stores nothing', async () => {
    const box = await woods('[unit.WOODS]\nFont = Comic Sans');
    const result = await box.dotscr(['survey']);
    expect([result.exitCode, logged(result)]).toEqual([2, [expect.stringContaining('Comic Sans')]]);
  });
});

test('choices that lie in a missing zip are not checked', async () => {
  const box = await woods('[unit.SSFLYFNT]\nFont = Comic Sans');
  expect((await box.json(['stage'])).unit).toBe('WOODS');
});

test('a name with a slash or a comma can be given with its unit or without', async () => {
  const box = await woods(`[pick]\nonly = ${BOB},SCRANTIC`);
  for (const flags of [[], ['--module', BOB.slice(6)], ['--unit', 'WOODS', '--module', BOB]])
    expect((await box.json(['stage', ...flags])).module).toBe(BOB.slice(6));
  const mixed = await box.dotscr(['stage', '--unit', 'SSSTARS', '--module', BOB]);
  expect([mixed.exitCode, logged(mixed)]).toEqual([2, [expect.stringContaining('name different savers')]]);
});

test.each(['--module', '--unit'])('a near miss of %s suggests all that match', async (flag) => {
  const box = sandbox();
  for (const typed of ['toasters', 'tosters']) {
    expect(logged(await box.dotscr(['stage', flag, typed]))[0]).toMatch(
      /Did you mean "ADARK20\/Flying Toasters", .*"AFTERDRK\/Flying Toasters" or "INTOBILL\/Death Toasters"\?/,
    );
  }
});

import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { findEmulator } from '../../src/emulator/ensure.js';
import { logged, sandbox } from '../support/sandbox.js';
import { addTestCard } from '../support/zips.js';

const SHORT = ['--seed', '1', '--duration', '0.5', '--no-post', '--no-check'];
const onX64 = test.runIf(process.arch === 'x64');

async function runIn(box, unit, env) {
  const { id, video } = await box.json(['run', '--unit', unit, ...SHORT], env);
  const file = join(dirname(video), 'run.json');
  return { id, file, engine: JSON.parse(readFileSync(file, 'utf8')).recipe.engine };
}

/** The real emulator, whose `-version` lacks the lines that match. */
async function emulatorWithout(box, lines) {
  const real = await findEmulator(box.config().paths);
  const script = `[ "$1" = -version ] || exec '${real}' "$@"\n'${real}' -version | grep -Ev '${lines}'`;
  const path = box.write('dosbox', `#!/bin/sh\n${script}\n`);
  chmodSync(path, 0o755);
  return { DOTSCR_PATHS_DOSBOX: path };
}

onX64('a run gets the recompiler, and a host without it says that it cannot replay the run', async () => {
  const box = sandbox();
  const { id, engine } = await runIn(box, 'SSSTARS');
  expect(engine).toEqual({ version: 2, core: 'recompiler' });
  const result = await box.dotscr(['replay', id], await emulatorWithout(box, 'recompiler'));
  expect(result.exitCode).toBe(1);
  expect(logged(result)).toEqual([
    expect.stringContaining('with the recompiler, which this host cannot run'),
  ]);
});

test.each([
  ['recompiler', { version: 2, core: 'interpreter' }],
  ['recompiler|engine 2', { version: 1, core: 'interpreter' }],
])('an emulator without "%s" makes runs that replay anywhere', async (lines, expected) => {
  const box = sandbox();
  const { id, engine } = await runIn(box, 'SSSTARS', await emulatorWithout(box, lines));
  expect(engine).toEqual(expected);
  expect(await box.json(['replay', id])).toMatchObject({ match: true });
});

test('a unit can keep its saver on the first engine', async () => {
  const box = sandbox();
  await addTestCard(box, 'stars', { instance: { dosbox: { engine: 1 } } });
  expect((await runIn(box, 'CARD')).engine).toEqual({ version: 1, core: 'interpreter' });
});

test("a later dotscr's engine is refused", async () => {
  const box = sandbox();
  const { id, file } = await runIn(box, 'SSSTARS');
  const run = JSON.parse(readFileSync(file, 'utf8'));
  run.recipe.engine.version = 3;
  writeFileSync(file, JSON.stringify(run));
  const result = await box.dotscr(['replay', id]);
  expect(result.exitCode).toBe(1);
  expect(logged(result)).toEqual([expect.stringMatching(/engine 3 .* Upgrade dotscr/)]);
});

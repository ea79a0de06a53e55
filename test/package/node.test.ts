import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { checkout, sandbox } from '../support/sandbox.js';

/** Runs a script as that version of Node, in a package whose code cannot even be parsed unless `main` is given. */
function runAs(version, script, main = 'not JavaScript') {
  const { home, write } = sandbox();
  for (const name of ['bin', 'scripts', 'package.json'])
    cpSync(join(checkout, name), join(home, name), { recursive: true });
  write('dist/src/cli/main.js', main);
  const fake = write('fake.cjs', `Object.defineProperty(process.versions, 'node', { value: '${version}' });`);
  return execa(process.execPath, ['--require', fake, join(home, script)], { reject: false });
}

test.for([
  ['18.20.4', 'bin/dotscr.js'],
  ['20.9.0', 'bin/dotscr.js'],
  ['20.19.1', 'bin/dotscr.js'],
  ['18.20.4', 'scripts/bootstrap.js'],
])('Node %s is named by %s before anything else loads', async ([version, script]) => {
  const { exitCode, stderr } = await runAs(version, script);
  expect(stderr.split('\n')).toEqual([
    expect.stringContaining(`needs Node 20.19.2 or later, but ${process.execPath} is Node ${version}.`),
  ]);
  expect(exitCode).toBe(2);
});

test.for(['20.19.2', '22.0.0', '26.1.0-nightly2026'])('Node %s is accepted in silence', async (version) => {
  const result = await runAs(version, 'bin/dotscr.js', 'export const main = () => process.exit(0);');
  expect(result).toMatchObject({ exitCode: 0, stderr: '' });
});

test('a command that never finishes is no success', async () => {
  const result = await runAs('22.0.0', 'bin/dotscr.js', 'export const main = () => new Promise(() => {});');
  expect(result.exitCode).toBe(1);
});

test.for(['bin/dotscr.js', 'bin/check-node.js'])('%s has no syntax that Node 12 lacks', (file) => {
  const source = readFileSync(join(checkout, file), 'utf8');
  const compiled = (target) => transformSync(source, { target }).code;
  expect(compiled('node12.22')).toBe(compiled('esnext'));
});

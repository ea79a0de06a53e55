import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { beforeAll, expect, test } from 'vitest';
import { checkout } from '../support/sandbox.js';
import { PROGRAM, readJson, RELEASES } from './support/kept.js';
import { COMPILER_OPTIONS, outline } from './support/outline.js';
import { gone } from './support/surface.js';

const TYPES = join(checkout, readJson(checkout, 'package.json').exports['.'].types);
const SOURCES = readdirSync(PROGRAM).map((name) => join(PROGRAM, name));

let program, today;
beforeAll(() => {
  const roots = [TYPES, ...RELEASES.map(({ path }) => path('types/index.d.ts')), ...SOURCES];
  program = ts.createProgram(roots, { ...COMPILER_OPTIONS, paths: { dotscr: [TYPES] } });
  today = outline(program, TYPES);
});

test('the programs for the releases compile', () => {
  const errors = SOURCES.flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)));
  expect(ts.formatDiagnostics(errors, ts.createCompilerHost({}))).toBe('');
});

test.each(RELEASES)('every type and member of $version is there', (kept) => {
  const facts = outline(program, kept.path('types/index.d.ts'));
  expect([...facts]).toContain('Bot.run() awaited.posts[].url is string');
  expect(gone(facts, today)).toEqual([]);
});

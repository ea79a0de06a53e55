import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyStoredEdits, storeEdits, watchDrive } from '../../../src/steps/stage/stored-edits.js';
import { Drive } from '../../../src/windows/drive.js';
import { scratch } from '../../support/sandbox.js';

const name = fc.constantFrom('A.INI', 'B.DLL', 'SUB/C.AD', 'SUB/DEEP/D');
const bytes = fc.oneof(fc.uint8Array({ minLength: 6, maxLength: 6 }), fc.uint8Array());

function write(dir, files, time) {
  mkdirSync(dir, { recursive: true });
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    if (content) writeFileSync(join(dir, file), content);
    else rmSync(join(dir, file), { force: true });
    if (time) utimesSync(join(dir, file), time, time);
  }
  return dir;
}

const contents = (dir) =>
  readdirSync(dir, { recursive: true })
    .sort()
    .map((file) => [file, statSync(join(dir, file)).isFile() && readFileSync(join(dir, file))]);

test('stored edits turn the unpacked files into the staged ones, whatever was done to them', () => {
  fc.assert(
    fc.property(fc.dictionary(name, bytes), fc.dictionary(name, fc.option(bytes)), (unpacked, changes) => {
      const dir = scratch();
      const [staged, again] = ['c', 'again', 'source'].map((folder) =>
        write(join(dir, folder), unpacked, 7e8),
      );
      const changed = watchDrive(new Drive(staged));
      write(staged, changes);
      storeEdits(join(dir, 'edits'), dir, changed(), Object.keys(changes));
      applyStoredEdits(join(dir, 'edits'), new Drive(again));
      expect(contents(again)).toEqual(contents(staged));
    }),
    { seed: 1 },
  );
});

test('an edit that leads out of the drive is refused', () => {
  const dir = scratch();
  writeFileSync(
    join(dir, 'edits'),
    gzipSync(JSON.stringify({ version: 1, edits: [{ path: '../X', content: '' }] })),
  );
  expect(() => applyStoredEdits(join(dir, 'edits'), new Drive(join(dir, 'c')))).toThrow('Cannot read');
  expect(readdirSync(dir)).toEqual(['edits']);
});

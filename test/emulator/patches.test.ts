import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { patchFiles, RELEASE } from '../../src/emulator/build-inputs.js';
import { sandbox } from '../support/sandbox.js';

test("each patch changes DOSBox's own lines only, and adds no file", ({ skip }) => {
  const box = sandbox();
  const source = join(box.config().paths.cache, RELEASE.file);
  // The cache has no source if the emulator was built with `--source`.
  if (!existsSync(source)) skip();
  execFileSync('tar', ['-xzf', source, '--strip-components=1'], { cwd: box.home });
  for (const file of patchFiles()) {
    const alone = spawnSync('patch', ['-p1', '--batch', '--fuzz=0', '--dry-run', '-i', file], {
      cwd: box.home,
      encoding: 'utf8',
    });
    expect(alone.status, basename(file)).toBe(0);
    expect(alone.stdout, basename(file)).not.toContain('offset');
    expect(readFileSync(file, 'latin1'), basename(file)).not.toContain('--- /dev/null');
  }
});

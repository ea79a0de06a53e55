import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { runCronLine } from '../tools/init/terminal.js';
import { SECOND_CONFIG, UNITS_FOLDER, upgraded } from './support/jobs.js';
import { readJson, releasesWith } from './support/kept.js';

describe.each(releasesWith('jobs.json'))('$version', (kept) => {
  test('a crontab line records and posts a clip, and prints nothing', async () => {
    const { mastodon, configure, lines } = await upgraded(kept);
    configure('.config/dotscr/dotscr.ini');
    expect(await runCronLine(lines()[0])).toMatchObject({ exitCode: 0, stdout: '', stderr: '' });
    expect(mastodon.posts()[0].video).toBeDefined();
  });

  test('a service records and posts a clip, with its own configuration and payloads', async () => {
    const { box, mastodon, names, configure } = await upgraded(kept);
    configure(SECOND_CONFIG);
    for (const zip of ['__main__.zip', 'MICROSOFT.zip'])
      cpSync(kept.path('packages/data/payloads', zip), join(box.home, '100% payloads', zip));
    const unit = box.read(`${UNITS_FOLDER}/${names[1]}.service`).replaceAll('%%', '%');
    // For these words, the shell's quoting is the same as systemd's.
    const command = unit.match(/(?<=^(Environment|ExecStart)=).*/gm).join(' ');
    await execa('/bin/sh', ['-c', command], { cwd: '/', env: {}, extendEnv: false });
    expect(mastodon.posts()[0].video).toBeDefined();
    const [{ id }] = await box.json(['history']);
    expect(readJson(box.data, 'archive', id, 'run.json').recipe.image).toBe('windows');
  });
});

import { chmodSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { loadConfig } from '../../../src/config/load.js';
import { cronLine, openCron } from '../../../src/tools/init/cron.js';
import { describeJob } from '../../../src/tools/init/job.js';
import { openSystemd } from '../../../src/tools/init/systemd.js';
import { initSandbox, runCronLine } from './terminal.js';

const AWKWARD = `a b%h "c" 'd' $HOME \\% \\\\ ; é`;

afterEach(() => vi.unstubAllEnvs());

/** A sandbox whose stand-ins this process finds. */
function host() {
  const box = initSandbox();
  vi.stubEnv('PATH', box.env.PATH);
  vi.stubEnv('HOME', box.home);
  const job = (flags = {}, more = {}) => {
    const env = { ...box.env, ...more };
    return describeJob(loadConfig({ ...flags, createsConfig: true }, env), flags, env);
  };
  return { ...box, job, bus: { XDG_RUNTIME_DIR: box.tmp } };
}

test('any path stays one word through cron and the shell', async () => {
  const word = fc.string({ unit: fc.constantFrom(...'a /%%\\\\\'"$`;#*~=é'), minLength: 1 });
  const words = [AWKWARD, ...fc.sample(word, { seed: 20, numRuns: 300 })];
  const command = ['/bin/sh', '-c', 'printf "%s\\n" "$HOME" "$@"', 'sh', ...words];
  const line = cronLine({ name: 'dotscr-run', command, variables: { HOME: AWKWARD } }, 6);
  for (const collapses of [true, false])
    expect((await runCronLine(line, { collapses })).stdout.split('\n')).toEqual([
      AWKWARD,
      ...words,
      '--quiet',
    ]);
});

test('the crontab line prints an error as a plain sentence, for cron to mail', async () => {
  const box = host();
  const config = box.write(`${AWKWARD}/bot.ini`, '[record]\nduration = "long"');
  const job = describeJob({ ...box.config(), file: config }, { config }, box.env);
  expect(await runCronLine(cronLine(job, 6))).toMatchObject({
    exitCode: 2,
    stdout: '',
    stderr: `error: ${config}: [record] duration: expected a number from 0.5 to 3600, found "long".`,
  });
});

test("the rest of a crontab stays byte for byte, with the owner's jobs and another bot's", async () => {
  const box = host();
  const other = cronLine(box.job({ config: join(box.home, 'other.ini') }), 3);
  const before = `# caf\xe9\n${'# filler\n'.repeat(3000)}0 1 * * * dotscr run --quiet\n${other}\n`;
  box.write('crontab', Buffer.from(before, 'latin1'));
  const cron = await openCron(box.job());
  expect(cron).toMatchObject({ installed: undefined, otherJobs: ['line 3002 of your crontab'] });
  await cron.install(6);
  await cron.install(24);
  expect(box.read('crontab')).toBe(`${before}${cron.preview(24)}\n`);
  expect((await openCron(box.job())).installed).toMatch(/^0 12 \* \* \* /);
  await cron.remove();
  expect(box.read('crontab')).toBe(before);
});

test('a crontab that cannot be read is not taken for an empty one', async () => {
  const box = host();
  chmodSync(
    box.write('bin/crontab', '#!/bin/sh\necho "You are not allowed to use this program" >&2; exit 1'),
    0o755,
  );
  vi.stubEnv('PATH', join(box.home, 'bin'));
  await expect(openCron(box.job({}, { DOTSCR_PATHS_FFMPEG: '/usr/bin/ffmpeg' }))).rejects.toThrow(
    'not allowed',
  );
});

test('a job gets the variables that locate files, and none that may hold a secret', () => {
  const box = host();
  const { variables, omitted } = box.job(
    {},
    {
      DOTSCR_PATHS_DATA: '~/data',
      DOTSCR_EXT_WEBHOOK_URL: 'https://alerts.example/secret',
      HTTPS_PROXY: 'http://me:secret@proxy.example',
      NO_PROXY: 'localhost',
      EDITOR: 'vi',
    },
  );
  expect(variables).toMatchObject({
    HOME: box.home,
    DOTSCR_PATHS_DATA: join(box.home, 'data'),
    NO_PROXY: 'localhost',
  });
  expect(JSON.stringify(variables)).not.toMatch(/secret|EDITOR/);
  expect(omitted).toEqual(['DOTSCR_EXT_WEBHOOK_URL', 'HTTPS_PROXY']);
  expect(() => box.job({ config: 'two\nlines.ini' })).toThrow('control character');
});

test.for([
  ['node', 6],
  ['100% my node', 24],
  [AWKWARD, 3],
])('systemd accepts the units, and reads their paths as text: %s', async ([name, hours]) => {
  const box = host();
  const node = join(box.tmp, name);
  symlinkSync(process.execPath, node);
  const job = box.job({ config: join(box.home, AWKWARD) }, { TMPDIR: join(box.home, AWKWARD) });
  job.command[0] = node;
  await (await openSystemd(job, box.bus)).install(hours);
  const units = ['service', 'timer'].map((kind) =>
    join(box.home, `.config/systemd/user/${job.name}.${kind}`),
  );

  // This only reads the files. At the debug level it prints what it has made of them.
  const verify = (more) =>
    execa('systemd-analyze', ['--user', 'verify', ...units], {
      env: { ...box.env, ...box.bus, ...more },
      extendEnv: false,
      all: true,
    });
  expect((await verify()).all).toBe('');
  const { stdout } = await verify({ SYSTEMD_LOG_LEVEL: 'debug' });
  expect(stdout).toContain(`Environment: TMPDIR=${job.variables.TMPDIR}\n`);
  const words = /Command Line: (.*)/.exec(stdout)[1].match(/"(\\.|[^"])*"|\S+/g);
  // It prints them quoted, and turns $$ into $ only when it starts the command.
  const unquote = (word) => word.replace(/^"|"$|\\(.)/g, '$1').replaceAll('$$', '$');
  expect(words.map(unquote).slice(-job.command.length)).toEqual(job.command);
  expect(readFileSync(units[0], 'utf8')).not.toMatch(/^ExecStart=.*[^$]\$HOME/m);
});

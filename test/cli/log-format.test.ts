import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

const FAILING = ['replay', 'no-such-run', '--quiet'];

test('the log is JSON off a terminal, unless the setting or the flag asks for plain lines', async () => {
  const box = sandbox();
  const { level, msg } = JSON.parse((await box.dotscr(FAILING)).stderr);
  expect([level, msg]).toEqual([50, expect.stringContaining('"no-such-run"')]);

  box.configure('[log]\nformat = Plain');
  expect((await box.dotscr(FAILING)).stderr).toBe(`error: ${msg}`);
  expect(JSON.parse((await box.dotscr([...FAILING, '--log-format', 'json'])).stderr).msg).toBe(msg);
});

test('the flag also applies to an error in the configuration', async () => {
  const box = sandbox();
  const file = box.configure('[log]\nformat = xml');
  expect(await box.dotscr([...FAILING, '--log-format', 'plain'])).toMatchObject({
    exitCode: 2,
    stderr: `error: ${file}: [log] format: expected one of auto, plain, json, found "xml".`,
  });
});

test.each([
  ['a wrong value', '[record]\nduration = long\n[log]\nformat = plain'],
  ['an unknown section', '[log]\nformat = plain\n[recrod]'],
  ['a line that cannot be parsed', '[record]\nduration\n[log]\nformat = plain'],
  ['a key above the first section', 'duration = 5\n[log]\nformat = plain'],
])('the setting applies to the error about %s in the same file', async (_, text) => {
  const box = sandbox();
  const file = box.configure(text);
  const { exitCode, stderr } = await box.dotscr(['history']);
  expect([exitCode, stderr.slice(0, 7 + file.length)]).toEqual([2, `error: ${file}`]);
});

test('the variable applies to the error about a missing file', async () => {
  const { stderr } = await sandbox().dotscr(['history', '--config', 'none.ini'], {
    DOTSCR_LOG_FORMAT: 'plain',
  });
  expect(stderr).toMatch(/^error: Cannot read the configuration/);
});

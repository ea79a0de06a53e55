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

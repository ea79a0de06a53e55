import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { xStandIn } from '../../stand-ins/x.js';
import { postingSandbox } from '../../support/archived.js';
import { addExtension, SHORT_RUN } from '../../support/extensions.js';
import { logged, sandbox } from '../../support/sandbox.js';

const printed = (result, mark) =>
  result.stdout.split('\n').flatMap((line) => (line.startsWith(mark) ? line.slice(mark.length) : []));

test('observing hooks: all are told, in load order, even after one has thrown', async () => {
  const x = await xStandIn();
  const box = postingSandbox([x]);
  const hooks = ['start', 'emulatorStart', 'emulatorExit', 'posted', 'cycleEnd', 'shutdown'];
  const tell = (name, then = '') =>
    `for (const hook of ${JSON.stringify(hooks)}) bot.on(hook, () => { bot.print('> ${name} ' + hook); ${then} });`;
  addExtension(box, 'a', tell('a'));
  addExtension(box, 'b', tell('b', `if (hook === 'posted') throw new Error('oops');`));
  addExtension(box, 'c', `bot.on('error', ({ message }) => bot.print('! ' + message));`);

  const result = await box.dotscr([...SHORT_RUN, '--ext', 'b,a', '--ext', 'c']);
  expect(printed(result, '> ')).toEqual(hooks.flatMap((hook) => [`b ${hook}`, `a ${hook}`]));
  const report = 'The extension "b" failed in its "posted" hook: oops.';
  expect([logged(result), printed(result, '! '), result.exitCode]).toEqual([[report], [report], 0]);
  await box.dotscr(['post']);
  expect(x.posts()).toHaveLength(1);
});

test("chained hooks: each gets the last one's result", async () => {
  const x = await xStandIn();
  const box = postingSandbox([x]);
  const chain = (name, dropped) => `
    bot.on('candidates', (list) => list.filter(({ unit }) => !${JSON.stringify(dropped)}.includes(unit)));
    bot.on('files', (edits) => [...edits, { files: { 'ORDER.TXT': (line) => line ?? '${name}' } }]);
    bot.on('post', (post) => ({ ...post, caption: post.caption + ' ${name}' }));`;
  addExtension(box, 'a', chain('a', ['SSSTARS', 'SSMYST']));
  addExtension(box, 'b', chain('b', ['SSMARQUE', 'MARIMBA']));

  const staged = await box.json(['stage', '--ext', 'b,a']);
  expect(staged.unit).toBe('SSFLYWIN');
  expect(readFileSync(join(staged.dir, 'c/ORDER.TXT'), 'latin1')).toBe('b\r\na\r\n');
  await box.queue({ description: { caption: 'Caption', followup: null } });
  await box.json(['post', '--ext', 'b,a']);
  expect(x.posts().map(({ text }) => text)).toEqual(['Caption b a']);
});

test('consuming hooks: the first answer stops the rest, and the default', async () => {
  const box = sandbox();
  addExtension(box, 'silent', `bot.on('verdict', () => bot.print('> silent'));`);
  addExtension(box, 'no', `bot.on('verdict', () => ({ accept: false, reason: 'too few toasters' }));`);
  addExtension(box, 'yes', `bot.on('verdict', () => (bot.print('> yes'), { accept: true }));`);

  const refused = await box.dotscr([...SHORT_RUN, '--ext', 'silent,no,yes']);
  expect([refused.exitCode, printed(refused, '> ')]).toEqual([1, ['silent']]);
  expect(logged(refused, 50)).toEqual([expect.stringContaining('too few toasters')]);
  expect((await box.dotscr([...SHORT_RUN, '--ext', 'yes,no'])).exitCode).toBe(0);
});

test('the exclusive hook supplies secrets, and a second claimant is an error at load', async () => {
  const x = await xStandIn();
  const box = postingSandbox([x], { DOTSCR_X_ACCESS_TOKEN_SECRET: '' });
  const secret = x.env.DOTSCR_X_ACCESS_TOKEN_SECRET;
  const supply = `bot.on('secret', ({ section }) => (section === 'x' ? '${secret}' : undefined));
    bot.on('start', () => bot.log.warn('${secret} ' + JSON.stringify(bot.config.x)));`;
  addExtension(box, 'a', supply);
  addExtension(box, 'b', supply);
  await box.queue();

  const both = await box.dotscr(['post', '--ext', 'a,b']);
  expect(both.exitCode).toBe(2);
  expect(logged(both)).toEqual([expect.stringMatching(/"b".*only one extension.*"secret".*"a" has it/)]);
  const one = await box.dotscr(['post', '--ext', 'a']);
  expect(logged(one)).toEqual([`a: [secret] {"api_url":"${x.server.url}"}`]);
  expect(x.posts()).toHaveLength(2);
});

test("an extension's secret may be in a file of its own, and is hidden", async () => {
  const box = sandbox();
  const setup = `bot.log.warn(bot.settings.key + ' has ' + bot.settings.key.length + ' letters')`;
  addExtension(box, 'mine', setup, { secrets: ['key'], keys: { key: 'text' } });
  const env = { DOTSCR_EXT_MINE_KEY_FILE: box.write('token', 'flying-toasters\n') };
  expect(logged(await box.dotscr(['history', '--ext', 'mine'], env))).toEqual([
    'mine: [secret] has 15 letters',
  ]);
});

test.each([
  ['throws', `throw new Error('oops')`, 'oops'],
  ['hangs', 'return new Promise(() => {})', 'it did not finish within 5 s'],
  ['returns nonsense', 'return { caption: 7 }', 'its result is invalid at caption, expected string'],
])('a filter that %s keeps the post queued', async (_, body, cause) => {
  const x = await xStandIn();
  const box = postingSandbox([x], { DOTSCR_EXTENSIONS_TIMEOUT: '5' });
  addExtension(box, 'filter', `bot.on('post', () => { ${body} });`);
  await box.queue();

  const result = await box.dotscr(['post', '--ext', 'filter']);
  expect([result.exitCode, x.posts()]).toEqual([75, []]);
  expect(logged(result)).toEqual([expect.stringContaining(`"filter" failed in its "post" hook: ${cause}`)]);
  await box.drain();
  expect(x.posts()).toHaveLength(2);
});

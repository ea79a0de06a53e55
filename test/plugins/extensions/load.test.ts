import { expect, test } from 'vitest';
import { xStandIn } from '../../stand-ins/x.js';
import { postingSandbox } from '../../support/archived.js';
import { addExtension } from '../../support/extensions.js';
import { logged, sandbox } from '../../support/sandbox.js';

const announcing = (name) => `export default { name: '${name}', setup(bot) { bot.log.warn('loaded'); } };`;

test('extensions load by name, path and package, once each and in order', async () => {
  const box = sandbox();
  const own = '.local/share/dotscr/extensions';
  box.write(`${own}/overlay.js`, announcing('own-overlay'));
  box.write(`${own}/unwanted.js`, announcing('unwanted'));
  box.write(`${own}/node_modules/dotscr-weather/package.json`, '{ "type": "module", "exports": "./m.js" }');
  box.write(`${own}/node_modules/dotscr-weather/m.js`, announcing('weather'));
  box.write(
    'my bots/typed.ts',
    Buffer.from(`\ufeff${announcing('typed').replace('bot', 'bot: any')}`, 'utf16le'),
  );
  box.configure('[extensions]\nload = ../../my bots/typed.ts, unwanted, OVERLAY');

  const result = await box.dotscr(['history', '--ext', 'dotscr-weather,./my bots/typed.ts,-unwanted']);
  expect(logged(result)).toEqual(['typed: loaded', 'own-overlay: loaded', 'weather: loaded']);
});

test('"default" is the shipped set, less what is removed or does not suit', async () => {
  const box = sandbox({ DOTSCR_NOTIFY_POSTED: 'discord, overlay, requests, webhook' });
  const result = await box.dotscr(['post', '--ext', 'default,-overlay']);
  const absent = logged(result).flatMap((line) => /names "(\w+)", which is not loaded/.exec(line)?.[1] ?? []);
  expect(absent).toEqual(['overlay']);
});

test('an extension of the configuration is left out of a command that it does not suit', async () => {
  const box = postingSandbox([await xStandIn()]);
  box.configure('[extensions]\nload = requests');
  await box.queue();
  expect(await box.json(['post'])).toMatchObject([{ posts: [{ status: 'posted' }] }]);
});

test.each([
  ['run --ext requests', {}, '"requests" works only under "dotscr daemon", not "dotscr run"'],
  ['daemon --ext once', {}, '"once" works only under "dotscr run", not "dotscr daemon"'],
  ['run --ext overlya', {}, 'Did you mean "overlay"?'],
  ['run --ext ./nowhere.ts', {}, 'There is no extension at'],
  ['run --ext broken', {}, /"broken" failed in loading/],
  ['run --ext misspelt', {}, /"misspelt" failed in its setup: Unknown hook "psot". Did you mean "post"/],
  ['run --ext overlay', { DOTSCR_EXT_OVERLAY_CLOK: 'yes' }, 'in [ext.overlay]. Did you mean "clock"?'],
  ['daemon --ext requests', { DOTSCR_EXT_REQUESTS_PER_DAY: 'many' }, /per_day: expected a number.*"many"/],
  ['run --ext webhook', { DOTSCR_EXT_WEBHOOK_URL: 'ftp://127.0.0.1/token' }, /https.*found "\[secret\]"/],
])('%s is refused clearly', async (line, env, message) => {
  const box = sandbox(env);
  addExtension(box, 'once', '', { needs: 'one-shot' });
  addExtension(box, 'broken', 'this is no code');
  addExtension(box, 'misspelt', `bot.on('psot', () => {});`);
  const result = await box.dotscr(line.split(' '));
  expect([result.exitCode, logged(result).length]).toEqual([2, 1]);
  expect(logged(result)[0]).toMatch(message);
});

import { expect, test } from 'vitest';
import { importUserCode } from '../../src/plugins/user-code.js';
import { sandbox } from '../support/sandbox.js';

test.each(['ts', 'js'])(
  "a helper's new code runs at the next load, also within one process: %s",
  async (ending) => {
    const box = sandbox();
    const file = box.write(`main.${ending}`, `export { word as default } from './lib/near.js';`);
    box.write(`lib/near.${ending}`, `export { word } from './far.js';`);
    for (const word of ['old', 'new']) {
      box.write(`lib/far.${ending}`, `export const word = '${word}';`);
      expect(await importUserCode(file)).toBe(word);
    }
  },
);

test("an extension's edited helper is used by the next command", async () => {
  const box = sandbox();
  const file = box.write(
    'say.ts',
    `import { word } from './_word.js';
     export default { name: 'say', setup: (bot) => bot.addCommand({ name: 'say', summary: '', run: () => bot.print(word) }) };`,
  );
  for (const word of ['old', 'new']) {
    box.write('_word.ts', `export const word = '${word}';`);
    expect((await box.dotscr(['--ext', file, 'say'])).stdout).toBe(word);
  }
});

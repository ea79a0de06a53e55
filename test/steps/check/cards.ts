import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../../src/pipeline/run.js';
import { checkout, sandbox, testApp } from '../../support/sandbox.js';
import { addPayloads, crlf } from '../../support/zips.js';

/**
 * A sandbox whose only unit on offer, CARDS, has a module for each test card (see payloads/demo/cards/cards.h). A module is a
 * card's line, or `{ card, normal, more }`, where `more` is the source of further fields of its instance.
 */
export async function cardSandbox(modules, configuration = '') {
  const box = sandbox();
  const listed = Object.entries(modules).map(([name, module], index) => ({
    name,
    file: `WINDOWS/CARD${index}.SCR`,
    ...(typeof module === 'string' ? { card: module } : module),
  }));
  await addPayloads(box, {
    '__main__.zip': readFileSync(join(checkout, 'payloads/demo.zip')),
    'CARDS.zip': Object.fromEntries(listed.map(({ file, card }) => [file, crlf(card)])),
  });
  const sources = listed.map(
    ({ more = '', ...data }) => `{ ...${JSON.stringify(data)}, more: () => ({ ${more} }) }`,
  );
  box.write(
    '.local/share/dotscr/units/CARDS.js',
    `import * as fs from 'node:fs';
     import { screensaver, setKey } from 'dotscr';
     export default { name: 'CARDS', fullname: 'Test cards', author: 'dotscr', payload: ['CARDS.zip'],
       modules: [${sources}], create: ({ module }) => ({ files: screensaver(module.file), ...module.more() }) };`,
  );
  box.configure(configuration);
  const archive = join(box.data, 'archive');
  const app = testApp(box.config());
  return {
    ...box,
    app,
    /** A run that posts nothing, without the cost of a process. */
    async makeClip(options) {
      const { result } = await run({ duration: 0.5, ...options, post: false }, app);
      return { record: JSON.parse(readFileSync(join(archive, result.id, 'run.json'), 'utf8')) };
    },
    /** Every `run.json`, oldest first, with the run's folder as `dir`. */
    runs: () =>
      (existsSync(archive) ? readdirSync(archive) : [])
        .filter((id) => !id.startsWith('.'))
        .sort()
        .map((id) => ({
          dir: join(archive, id),
          ...JSON.parse(readFileSync(join(archive, id, 'run.json'), 'utf8')),
        })),
  };
}

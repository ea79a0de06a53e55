import { expect, test } from 'vitest';
import { logged, sandbox } from '../support/sandbox.js';
import { PAGES, read } from './pages.js';

/** systemd's units are INI files too. Their sections begin with a capital. */
const EXAMPLES = PAGES.flatMap((page) =>
  [...read(page).matchAll(/^ *```ini\n(.*?)^ *```/gms)]
    .filter(([, text]) => !/^\s*\[[A-Z]/m.test(text))
    .map(([, text], index) => ({ page, number: index + 1, text })),
);

test.each(EXAMPLES)('example $number of a configuration in $page loads as it stands', async ({ text }) => {
  const box = sandbox();
  box.configure(text);
  // This loads the extensions and the accounts, and checks the names against the units. A mistake would be logged.
  const result = await box.dotscr(['list-units']);
  expect([result.exitCode, logged(result)]).toEqual([0, []]);
});

test('"Every key" means what no file means', () => {
  const box = sandbox({ XDG_CACHE_HOME: '' });
  const settings = () => ({ ...box.config(), ext: undefined, units: undefined });
  const without = settings();
  box.configure(EXAMPLES.find(({ page, number }) => page === 'docs/configuration.md' && number === 1).text);
  expect(settings()).toEqual(without);
});

import { hash } from 'node:crypto';
import { join } from 'node:path';
import { mastodonStandIn } from '../../stand-ins/mastodon.js';
import { checkout } from '../../support/sandbox.js';
import { initSandbox } from '../../tools/init/terminal.js';

export const UNITS_FOLDER = '.config/systemd/user';
/** A second bot's configuration. Its jobs are named after this file's whole path. */
export const SECOND_CONFIG = 'second/dotscr/dotscr.ini';

/** What stands in the kept jobs for each thing that differs between machines. */
export const placeholdersOf = (box, installed) => ({
  '<<second>>': hash('sha256', join(box.home, SECOND_CONFIG)).slice(0, 8),
  '<<home>>': box.home,
  '<<cache>>': box.env.XDG_CACHE_HOME,
  '<<node>>': process.execPath,
  '<<dotscr>>': join(installed, '.'),
});

/** A home with the release's jobs for two bots, where this checkout has taken the release's place. */
export async function upgraded(kept) {
  const mastodon = await mastodonStandIn();
  const box = initSandbox();
  box.env.XDG_RUNTIME_DIR = box.tmp;
  const placeholders = placeholdersOf(box, checkout);
  const fill = (text) => text.replace(/<<\w+>>/g, (placeholder) => placeholders[placeholder]);
  for (const [path, text] of Object.entries(kept.json('jobs.json'))) box.write(fill(path), fill(text));
  const names = ['dotscr-run', fill('dotscr-run-<<second>>')];
  for (const name of names) box.write(`enabled.${name}.timer`, '');
  const configure = (path) =>
    box.write(
      path,
      `[mastodon]\nurl = ${mastodon.server.url}\naccess_token = ${mastodon.secrets[0]}\n` +
        '[record]\nduration = 1\n[pick]\nexclude = MARIMBA, SSFLYWIN, SSMARQUE, SSMYST\n[post]\npoll_interval = 0.01',
    );
  return { box, mastodon, names, configure, lines: () => box.read('crontab').trimEnd().split('\n') };
}

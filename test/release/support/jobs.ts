import { hash } from 'node:crypto';
import { join } from 'node:path';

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

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startDaemon } from '../../support/extensions.js';

export const SETTINGS = { DOTSCR_DAEMON_X_MENTIONS: 'yes', DOTSCR_EXT_REQUESTS_DURATION: '1' };

export const stored = (box) =>
  JSON.parse(readFileSync(join(box.data, 'state/extensions/requests.json'), 'utf8')).data;

export async function listening(box, standIns, names = 'requests') {
  const daemon = startDaemon(box, ['--ext', names]);
  for (const { name } of standIns) await daemon.says(`Reading the mentions on ${name}`);
  return daemon;
}

import { createHash } from 'node:crypto';
import { join } from 'node:path';
import * as v from 'valibot';
import type { Config } from '../../../config/config.js';
import { url } from '../../../config/fields.js';
import type { Logger } from '../../../system/context.js';
import { messageOf } from '../../../system/errors.js';
import { readIfIntact, writeVersioned } from '../../../system/versioned-file.js';

export type Account = NonNullable<Config['bluesky']>;

const token = v.pipe(v.string(), v.regex(/^[!-~]+$/));
const session = v.object({
  did: v.string(),
  /** The server that holds the account, which need not be the one that it logs in at. */
  pds: url,
  accessJwt: token,
  refreshJwt: token,
  /** In Unix milliseconds. */
  obtainedAt: v.number(),
});
const stored = v.object({ version: v.literal(1), login: v.string(), session });

export type Session = v.InferOutput<typeof session>;

/** Keeps an account's session between runs, since Bluesky allows only 300 logins a day. */
export class SessionFile {
  private readonly path: string;
  /** A session counts only for the password that made it, or `doctor` would pass a mistyped one. */
  private readonly login: string;

  constructor({ service_url, identifier, app_password }: Account, dataFolder: string) {
    const name = `bluesky-${digest(service_url, identifier).slice(0, 16)}.json`;
    this.path = join(dataFolder, 'state', 'sessions', name);
    this.login = digest(service_url, identifier, app_password);
  }

  /** A missing or damaged file costs one login. */
  read(): Session | undefined {
    const found = readIfIntact(this.path, stored);
    return found?.login === this.login ? found.session : undefined;
  }

  async write(session: Session, log: Logger): Promise<void> {
    await writeVersioned(this.path, { version: 1, login: this.login, session }, 'private').catch((error) =>
      log.info(`Cannot keep the Bluesky session for the next run: ${messageOf(error)}`),
    );
  }
}

function digest(...parts: string[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { expect } from 'vitest';

/** Stands for one of the run's videos in a kept request, so that its bytes are kept once. */
const VIDEO = /<<([\w/-]+\.mp4)>>/g;

/** What a stand-in has been sent for the run in `dir`, as plain data. `except` is a request on which it did not act. */
export function trafficOf({ server, secrets }, dir, except) {
  const videos = readdirSync(dir, { recursive: true }).filter((file) => file.endsWith('.mp4'));
  const shorten = (body, file) => body.replace(readFileSync(join(dir, file), 'latin1'), `<<${file}>>`);
  const requests = server.requests
    .filter((each) => each !== except)
    .map(({ method, url, headers, body }) => ({
      method,
      path: url.pathname + url.search,
      headers,
      body: videos.reduce(shorten, body.toString('latin1')),
    }));
  return { url: server.url, secrets, requests };
}

/** Brings a new stand-in to the state in which the release left one, by sending it the same requests. */
export async function resend(traffic, standIn, dir) {
  for (const { method, path, headers, body } of traffic.requests) {
    const whole = body.replace(VIDEO, (_, file) => readFileSync(join(dir, file), 'latin1'));
    // The old Host header stays, since X's signature covers it.
    const options = { method, headers: JSON.parse(withNewTokens(JSON.stringify(headers), traffic, standIn)) };
    await new Promise((done, fail) =>
      request(standIn.server.url + path, options, (answer) => answer.resume().on('end', done))
        .on('error', fail)
        .end(Buffer.from(whole, 'latin1')),
    );
  }
  expect(standIn.server.violations).toEqual([]);
  standIn.server.requests.length = 0;
}

/** A session file belongs to one address. This makes it what the release would have written for the new one. */
export function moveSession(box, traffic, bluesky) {
  const { DOTSCR_BLUESKY_IDENTIFIER: handle, DOTSCR_BLUESKY_APP_PASSWORD: password } = bluesky.env;
  const digest = (...parts) => createHash('sha256').update(JSON.stringify(parts)).digest('hex');
  const fileAt = (url) =>
    `.local/share/dotscr/state/sessions/bluesky-${digest(url, handle).slice(0, 16)}.json`;
  const [from, to] = [traffic.url, bluesky.server.url];
  const old = join(box.home, fileAt(from));
  if (!existsSync(old)) return;
  const text = withNewTokens(readFileSync(old, 'utf8'), traffic, bluesky)
    .replace(from, to)
    .replace(digest(from, handle, password), digest(to, handle, password));
  rmSync(old);
  box.write(fileAt(to), text);
}

/** Tokens are random, but the same requests have them given out in the same order. */
function withNewTokens(text, { secrets }, standIn) {
  return secrets.reduce((rest, old, i) => rest.replaceAll(old, standIn.secrets[i] ?? old), text);
}

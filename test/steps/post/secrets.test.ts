import { chmodSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findEmulator } from '../../../src/emulator/ensure.js';
import { findProgram } from '../../../src/system/child.js';
import { STAND_INS } from '../../stand-ins/all.js';
import { postingSandbox } from '../../support/archived.js';
import { logged } from '../../support/sandbox.js';
import { scene } from './scene.js';

/** Stands in front of a program, and notes the environment and arguments that it is given. */
function spyOn(box, name, program) {
  const script = box.write(
    `spies/${name}`,
    `#!/bin/sh\n{ env; echo "$@"; } >> "$0.seen"\nexec '${program}' "$@"\n`,
  );
  chmodSync(script, 0o755);
  return script;
}

function contentOf(folder) {
  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return paths.flatMap((path) => (statSync(path).isFile() ? readFileSync(path, 'latin1') : [])).join('\n');
}

/** The start of a secret counts too, since a long message is cut short. */
function leaks(standIns, seen) {
  const secrets = standIns.flatMap((standIn) => standIn.secrets);
  const forms = secrets
    .flatMap((secret) => [secret, encodeURIComponent(secret)])
    .map((form) => form.slice(0, 30));
  return Object.entries(seen).flatMap(([where, text]) =>
    forms.filter((form) => text.includes(form)).map((form) => `${form} in ${where}`),
  );
}

/** An error that quotes the request's credentials, and then every secret that the server knows by then. */
function quoting(status, { server, secrets }) {
  return {
    status,
    get body() {
      const message = `bad ${server.requests.at(-1).headers.authorization} ${secrets.toReversed().join(' ')}`;
      return { error: message, message, detail: message };
    },
  };
}

test('no secret reaches a log, the archive or a child, even when a server quotes it', async () => {
  const standIns = await Promise.all(Object.values(STAND_INS).map((start) => start()));
  // A variable that is not dotscr's own may hold a secret too.
  const box = postingSandbox(standIns, { DOTSCR_POST_RETRIES: '1', OTHER_TOKEN: standIns[0].secrets[0] });
  const spies = {
    DOTSCR_PATHS_FFMPEG: spyOn(box, 'ffmpeg', findProgram('ffmpeg')),
    DOTSCR_PATHS_DOSBOX: spyOn(box, 'dosbox', await findEmulator(box.config().paths)),
  };
  const seen = {};
  const observe = async (...args) => {
    const result = await box.dotscr([...args, '--verbose', '--json'], spies);
    seen[args[0]] = [result.stdout, result.stderr, contentOf(box.archive.layout.root)].join('\n');
    return result;
  };

  const run = await observe('run', '--unit', 'SSMARQUE', '--duration', '1');
  expect(JSON.parse(run.stdout).posts.map(({ status }) => status)).toEqual(standIns.map(() => 'posted'));
  expect(logged(run, 20).length).toBeGreaterThan(logged(run, 30).length);

  await box.queue();
  for (const standIn of standIns) {
    const { server } = standIn;
    for (const route of server.routes)
      server.inject({ route, fault: quoting(500, standIn), times: Infinity });
  }
  expect((await observe('post')).exitCode).toBe(75);
  const [{ posts }] = JSON.parse((await observe('history')).stdout);
  expect(posts.map(({ problem }) => problem)).toEqual(
    standIns.map(() => expect.stringContaining('[secret]')),
  );
  expect((await observe('doctor')).stdout).toContain('[secret]');

  for (const spy of Object.values(spies)) seen[spy] = readFileSync(`${spy}.seen`, 'utf8');
  expect(leaks(standIns, seen)).toEqual([]);
  // The search would find a token: the one file that is meant to hold some does.
  expect(leaks(standIns, { sessions: contentOf(join(box.data, 'state/sessions')) })).not.toEqual([]);
});

test.each(Object.keys(STAND_INS))(
  'no secret of %s gets out, whichever request is refused and how',
  async (name) => {
    // Only Bluesky has secrets that the configuration does not know, and answers that refuse with a 200.
    const faults = name === 'bluesky' ? [200, 400, 401] : [401];
    const { server, otherRoutes } = await STAND_INS[name]();
    for (const route of server.routes.filter((each) => !otherRoutes.includes(each))) {
      for (const status of faults) {
        const { standIn, box, check, read } = await scene(STAND_INS[name], { DOTSCR_POST_RETRIES: '1' });
        const rule = standIn.server.inject({ route, fault: quoting(status, standIn), times: Infinity });
        standIn.server.inject({ route: standIn.postRoute, fault: 'reset', afterActing: true });
        await box.queue();
        const said = [...(await box.drain()).lines];
        standIn.expireTokens?.('access');
        said.push((await check()).detail, await read('1').catch((error) => error.stack));
        expect(rule.hits, route).toBeGreaterThan(0);

        // The terminal blanks what the configuration holds. It cannot know a session's tokens.
        const shown = box
          .config()
          .secrets.reduce(
            (rest, secret) => rest.replaceAll(secret, '').replaceAll(encodeURIComponent(secret), ''),
            said.join('\n'),
          );
        expect(
          leaks([standIn], { shown, archive: contentOf(box.archive.layout.root) }),
          `${route} ${status}`,
        ).toEqual([]);
        await standIn.server.close();
      }
    }
  },
);

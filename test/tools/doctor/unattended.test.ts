import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { checkUnattended } from '../../../src/tools/doctor/unattended.js';
import { openCron } from '../../../src/tools/init/cron.js';
import { describeJob } from '../../../src/tools/init/job.js';
import { openSystemd } from '../../../src/tools/init/systemd.js';
import { mastodonStandIn } from '../../stand-ins/mastodon.js';
import { xStandIn } from '../../stand-ins/x.js';
import { loadedApp } from '../../support/loaded-app.js';
import { initSandbox } from '../init/terminal.js';

afterEach(() => vi.unstubAllEnvs());

/** A sandbox whose stand-ins for cron and systemd this process finds. */
function host(env) {
  const box = initSandbox(env);
  box.env.XDG_RUNTIME_DIR = box.tmp;
  vi.stubEnv('PATH', box.env.PATH);
  vi.stubEnv('HOME', box.home);
  async function check() {
    const app = await loadedApp(box.config());
    return (await checkUnattended(app, box.env)).map(
      ({ status, name, detail }) => `${status} ${name}: ${detail}`,
    );
  }
  return { ...box, check };
}

test.each([
  ['0 */6 * * * *', /^warn schedule: .* makes 240 posts a day, and X bills for each\. .* counts seconds/],
  ['* */6 * * *', /^warn schedule: .* makes 240 posts a day.* counts minutes/],
  ['0 0 */6 * * *', /^$/],
  ['@hourly', /^$/],
  ['never', /^$/],
])('the schedule "%s"', async (schedule, finding) => {
  const box = host({ ...(await xStandIn()).env, DOTSCR_DAEMON_SCHEDULE: schedule });
  expect((await box.check()).join('\n')).toMatch(finding);
});

test('a time zone that Node does not know is named', async () => {
  const box = host();
  for (const zone of ['Europe/Berln', 'europe/berlin', 'CET-1CEST,M3.5.0,M10.5.0/3']) {
    vi.stubEnv('TZ', zone);
    expect(await box.check()).toEqual([expect.stringContaining(`warn schedule: TZ is "${zone}"`)]);
  }
  for (const zone of ['Europe/London', ':Europe/Berlin', 'Etc/UTC', 'JST-9', ':/etc/localtime', '']) {
    vi.stubEnv('TZ', zone);
    expect(await box.check(), zone).toEqual([]);
  }
});

test.each([openCron, openSystemd])(
  'a job that starts another Node, or one that is gone, is found: %#',
  async (open) => {
    const box = host();
    const folder = `a b%h "c" 'd' $HOME \\%`;
    const node = join(box.home, folder, 'node');
    mkdirSync(join(box.home, folder));
    symlinkSync(process.execPath, node);
    const job = describeJob(box.config(), {}, box.env);
    await (await open({ ...job, command: job.command.with(0, node) }, box.env)).install(6);
    expect(await box.check()).toEqual([expect.stringMatching(/^ok job: /)]);
    rmSync(node);
    expect(await box.check()).toEqual([
      expect.stringMatching(/^fail job: .*node, which is gone. Run "dotscr init"/),
    ]);
    box.write(`${folder}/node`, 'an older Node');
    expect(await box.check()).toEqual([expect.stringContaining(`starts ${node}, but this is `)]);
  },
);

test("Mastodon's filter of private mentions is named, if the bot reads mentions", async () => {
  const mastodon = await mastodonStandIn();
  const box = host(mastodon.env);
  expect([await box.check(), mastodon.server.requests]).toEqual([[], []]);
  box.env.DOTSCR_EXTENSIONS_LOAD = 'requests';
  expect(await box.check()).toEqual([
    expect.stringMatching(/^warn mentions: .*"Unsolicited private mentions"/),
  ]);
  mastodon.behaviour.policy.for_private_mentions = 'accept';
  expect(await box.check()).toEqual([]);
  mastodon.behaviour.scopes = ['write'];
  expect(await box.check()).toEqual([expect.stringMatching(/^warn mentions: .*scopes/)]);
  Object.assign(box.env, (await mastodonStandIn('Mastodon 3.5')).env);
  expect(await box.check()).toEqual([]);
});

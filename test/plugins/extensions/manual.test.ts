import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { xStandIn } from '../../stand-ins/x.js';
import { postingSandbox } from '../../support/archived.js';
import { eventually, examplesOf, SHORT_RUN, startDaemon } from '../../support/extensions.js';
import { countPixels, frameAt } from '../../support/video.js';

const examples = examplesOf('extensions.md');

function withExamples(standIns = [], env = {}) {
  const box = postingSandbox(standIns, env);
  for (const [name, source] of Object.entries(examples))
    box.write(`.local/share/dotscr/extensions/${name}`, source);
  return box;
}

test('every example has a test here', () => {
  expect(Object.keys(examples)).toEqual([
    'numbered.ts',
    'office.ts',
    'credentials.ts',
    'ping.ts',
    'shelf.ts',
  ]);
});

test('numbered counts posts across runs, and shelf takes them', async () => {
  const box = withExamples();
  box.configure(
    '[extensions]\nload = numbered, shelf\n[ext.numbered]\ntag = "#retro"\n[notify]\nposted = shelf',
  );
  const { video, posts } = await box.json(SHORT_RUN);
  expect(posts).toEqual([{ destination: 'shelf', status: 'posted', url: null }]);
  await box.queue({ destinations: ['shelf'], description: { caption: 'Second', followup: null } });
  await box.json(['post']);
  expect(await box.json(['count'])).toEqual({ posts: 2 });

  const shelf = join(box.data, 'state/extensions/shelf');
  const files = (ending) =>
    readdirSync(shelf).flatMap((name) => (name.endsWith(ending) ? [readFileSync(join(shelf, name))] : []));
  expect(files('.txt').map(String).sort()).toEqual([
    'Second\nNo. 2 #retro',
    expect.stringMatching(/^Starfield.*\nNo\. 1 #retro$/s),
  ]);
  expect(files('.mp4').some((bytes) => bytes.equals(readFileSync(video)))).toBe(true);
  expect(String(files('.log')).match(/^posted: /gm)).toHaveLength(2);
});

test('office edits the pick, the files and the video', async () => {
  const box = withExamples([], { DOTSCR_EXTENSIONS_LOAD: 'office' });
  const { dir } = await box.json(['stage']);
  expect(readFileSync(join(dir, 'c/WINDOWS/WIN.INI'), 'latin1')).toContain('Beep=no\r\n');
  expect((await box.dotscr(['stage', '--unit', 'SSMARQUE'])).stderr).toContain('nothing to pick');
  const { video } = await box.json(['run', '--unit', 'MARIMBA', '--duration', '1']);
  const frame = await frameAt(video, 0.9);
  expect(countPixels(frame, (red) => red > 60)).toBeGreaterThan(1000);
  expect(countPixels(frame, (red, _, blue) => Math.abs(red - blue) > 8)).toBe(0);
});

test('credentials supplies a secret, and ping answers a mention', async () => {
  const x = await xStandIn();
  const box = withExamples([x], { DOTSCR_X_CONSUMER_SECRET: '', DOTSCR_DAEMON_X_MENTIONS: 'yes' });
  box.write('keys/x.consumer_secret', `${x.env.DOTSCR_X_CONSUMER_SECRET}\n`);
  const daemon = startDaemon(box, ['--ext', 'credentials,ping'], {
    CREDENTIALS_DIRECTORY: join(box.home, 'keys'),
  });
  await daemon.says('Reading the mentions on x');
  const parent = x.mention({ author: 'ada', text: 'Ping!' });
  await eventually(() => expect(x.posts()).toMatchObject([{ text: 'Pong', parent }]));
});

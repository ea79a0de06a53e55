import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GuestCrash } from '../../../src/emulator/dosbox.js';
import { ensureEmulator } from '../../../src/emulator/ensure.js';
import { MessageReader, toMessage } from '../../../src/emulator/messages.js';
import { record } from '../../../src/steps/record/record.js';
import { sandbox, testApp } from '../../support/sandbox.js';
import { recordCard } from '../../support/test-cards.js';

const unseen = (card, options) => recordCard(card, { video: null, duration: 0.5, ...options });

test("a clip starts a second after the saver's file is opened, or as its cue says", async () => {
  const usual = await unseen('stars');
  expect(usual.saver.path).toBe('C:\\WINDOWS\\CARD.SCR');
  expect(usual.start).toBe(usual.saver.uptime + 1000);
  const cued = await unseen('stars', { cue: { after: 'windows/win.ini', delay: 300 } });
  expect(cued.saver.path).toBe('C:\\WINDOWS\\WIN.INI');
  expect(cued.start).toBe(cued.saver.uptime + 300);
});

test("a slow folder's files take a while to open", async () => {
  const slow = await unseen('frozen', { cue: { slowFolder: 'windows' } });
  const delay = slow.saver.uptime - (await unseen('frozen')).saver.uptime;
  expect(delay).toBeGreaterThan(20);
  expect(delay).toBeLessThan(500);
});

test('real time is no faster than the wall clock', async () => {
  const before = performance.now();
  const { start, seconds } = await unseen('frozen', { realtime: true, cue: { delay: 0 } });
  expect(seconds).toBe(0.5);
  expect(performance.now() - before).toBeGreaterThan((start + 500) * 0.95);
});

test('the guest cannot mount a folder of the host', async () => {
  const editConf = (text) =>
    text.replace('win :', 'mount d capture\necho x>D:\\OUT.TXT\necho x>C:\\IN.TXT\nwin :');
  const { dir } = await unseen('frozen', { editConf });
  expect(existsSync(join(dir, 'c/IN.TXT'))).toBe(true);
  expect(existsSync(join(dir, 'capture/OUT.TXT'))).toBe(false);
});

test('a guest that switches the machine off before the clip is the one at fault', async () => {
  const editConf = (text) => text.replace('win :', 'exit');
  await expect(unseen('frozen', { editConf })).rejects.toThrow(GuestCrash);
});

test('messages come out as they went in, wherever the stream is cut', () => {
  const message = fc.record({
    letter: fc.constantFrom('F', 'S', 'T'),
    body: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  });
  const reader = new MessageReader();
  fc.assert(
    fc.property(fc.array(message), fc.integer({ min: 1, max: 40 }), (messages, size) => {
      const stream = Buffer.concat(messages.map(({ letter, body }) => toMessage(letter, body)));
      const found = [];
      for (let at = 0; at < stream.length; at += size) {
        for (const { letter, body } of reader.read(stream.subarray(at, at + size)))
          found.push({ letter, body: Buffer.from(body) });
      }
      expect(found).toEqual(messages);
    }),
    { seed: 1 },
  );
});

test('a recording that is stopped has the sound that it always had, so that stored runs replay', async () => {
  const { dir } = await unseen('sync', { sound: true, duration: 1.5 });
  const { config, context } = testApp(sandbox().config());
  let bytes = 0;
  const watchers = [{ sound: (samples) => (bytes += samples.length), end: () => expect.unreachable() }];
  const job = { dir, watchers, sinks: [], timeoutMs: 60_000, isEnough: (time) => time > 1 };
  const { stop, seconds } = await record(
    { ...job, dosbox: await ensureEmulator(config.paths, context) },
    context,
  );
  expect([stop, seconds, bytes / 4]).toEqual([1.25, 1.25, 53_317]);
});

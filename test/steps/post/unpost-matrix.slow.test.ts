import { describe, expect, test } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { discordStandIn } from '../../stand-ins/discord.js';
import { postingSandbox } from '../../support/archived.js';
import { numbered } from './fault-matrix.js';
import { texts } from './scene.js';

const FAULTS = {
  'a 5xx': { fault: '5xx' },
  'a 5xx after the server acted': { fault: '5xx', afterActing: true },
  'a 429': { fault: '429' },
  'an answer lost after the server acted': { fault: 'reset', afterActing: true },
};

// The fault matrix for `unpost`. Its requests are discovered by watching a clean one.
describe.each(Object.entries({ ...STAND_INS, discord: discordStandIn }))(
  '%s: a post is deleted, and can be sent anew, whichever request meets',
  (_, start) => {
    /** `spoil` makes the first try. Whatever that says has to be true, and a second try has to finish the work. */
    async function forEachRequest(spoil) {
      const standIn = await start();
      const { server } = standIn;
      const box = postingSandbox([standIn]);
      const { id } = await box.queue({ description: { caption: 'Clip', followup: 'Reply' } });
      const args = ['unpost', id];
      await box.json(['post']);
      const before = server.requests.length;
      await box.json(args);
      const targets = numbered(server.requests.slice(before).map(({ route }) => route));
      expect(targets.filter(({ route }) => route === standIn.deleteRoute)).toHaveLength(2);

      for (const { route, nth } of targets) {
        const label = `${route} #${nth}`;
        await box.json(['post', id]);
        expect(texts(standIn), label).toEqual(['Clip', 'Reply']);
        const earlier = server.requests.filter((request) => request.route === route).length;
        let rule;
        const inject = (fault) => (rule = server.inject({ route, nth: earlier + nth, ...fault }));
        const { exitCode } = await spoil({ box, inject, args });
        expect([rule.hits, [0, 75, undefined].includes(exitCode)], label).toEqual([1, true]);
        if (exitCode !== 0) await box.json(args);
        expect([standIn.posts(), server.violations], label).toEqual([[], []]);
      }
    }

    test.each(Object.keys(FAULTS))('%s, and is retried at once', (fault) =>
      forEachRequest(async ({ box, inject, args }) => {
        inject(FAULTS[fault]);
        await box.json(args);
        return { exitCode: 0 };
      }),
    );

    test.each(Object.keys(FAULTS))('%s, and is left to the owner’s next try', (fault) =>
      forEachRequest(
        ({ box, inject, args }) => inject(FAULTS[fault]) && box.dotscr(args, { DOTSCR_POST_RETRIES: '0' }),
      ),
    );

    test('a hang', () =>
      forEachRequest(
        ({ box, inject, args }) =>
          inject({ fault: 'hang' }) &&
          box.dotscr(args, { DOTSCR_POST_TIMEOUT: '0.5', DOTSCR_POST_RETRIES: '20' }),
      ));

    // A kill before the server acts leaves what one after the previous request leaves.
    test('SIGKILL after the server acted', () =>
      forEachRequest(({ box, inject, args }) => {
        const process = box.spawn(args);
        inject({ fault: 'hang', afterActing: true, onHit: () => process.kill('SIGKILL') });
        return process;
      }));
  },
);

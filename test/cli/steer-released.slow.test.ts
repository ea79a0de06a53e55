import { describe, expect, test } from 'vitest';
import { RELEASES } from '../release/support/kept.js';
import { leftAt } from '../release/support/outbox.js';
import { POINTS } from '../release/support/points.js';
import { texts } from '../steps/post/scene.js';

describe.each(RELEASES)('what $version posted', (kept) => {
  test.each(Object.keys(POINTS).filter((point) => POINTS[point].out > 0 && kept.has('outbox', point)))(
    'can be shown, taken down, edited and posted anew, when it was left at "%s"',
    async (point) => {
      const { box, standIns, result } = await leftAt(kept, point, 1);
      const { posts } = await box.json(['show', result.id]);
      expect(posts).toMatchObject(standIns.map(() => ({ text: result.caption })));

      await box.json(['unpost', result.id]);
      expect(standIns.flatMap(texts)).toEqual([]);
      await box.json(['edit', result.id, '--caption', 'Again: {caption}']);
      await box.json(['post', result.id]);
      expect(standIns.map(texts)).toEqual(standIns.map(() => [`Again: ${result.caption}`, result.followup]));
      expect(standIns.flatMap(({ server }) => server.violations)).toEqual([]);
    },
  );
});

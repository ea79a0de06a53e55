import { describe, test } from 'vitest';
import { releasesWith } from './support/kept.js';
import { expectResumed } from './support/outbox.js';
import { POINTS } from './support/points.js';

// A long clip is encoded again for X.
describe.each(Object.keys(POINTS).filter((point) => POINTS[point].long))('a run left at "%s"', (point) => {
  test.each(releasesWith(`outbox/${point}`))('by $version is posted exactly once', (kept) =>
    expectResumed(kept, point),
  );
});

import { expect, test } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { scene } from './scene.js';

test.each(['x', 'bluesky'])(
  '%s covers a flashing clip, so that it does not play under its warning',
  async (name) => {
    const { standIn, outcome } = await scene(STAND_INS[name]);
    await outcome({ description: { warning: 'Flashing lights', followup: null } });
    await outcome({ description: { followup: null } });
    expect(standIn.posts()).toMatchObject([
      { text: expect.stringMatching(/^Flashing lights\n/), sensitive: true },
      { sensitive: false },
    ]);
  },
);

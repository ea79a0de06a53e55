import { cpSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { RELEASES } from '../../release/support/kept.js';
import { gallerySandbox } from './site.js';

test.each(RELEASES.filter((kept) => kept.has('demo/data/site')))(
  'an update of the gallery of $version leaves what a first build would',
  async (kept) => {
    const box = gallerySandbox();
    cpSync(kept.path('demo/data/archive'), box.archive, { recursive: true });
    cpSync(kept.path('demo/data/site'), box.out, { recursive: true });
    const before = box.shown();
    await box.build();
    const updated = box.shown();
    rmSync(box.out, { recursive: true });
    await box.build();
    expect(updated).toEqual(box.shown());
    expect(Object.keys(updated)).toEqual(expect.arrayContaining(Object.keys(before)));
  },
);

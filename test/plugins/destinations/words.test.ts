import twitterText from 'twitter-text';
import { expect, test } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { scene } from '../../steps/post/scene.js';

/** The tags of a post, as its network finds them. */
const TAGS = {
  x: ({ text }) => twitterText.extractHashtags(text),
  bluesky: ({ record }) => (record.facets ?? []).map(({ features }) => features[0].tag),
  mastodon: ({ tags }) => tags.map((tag) => tag.slice(1)),
};

test.each(Object.keys(TAGS))(
  "on %s an owner's hashtags are live and whole, and a unit's are not",
  async (name) => {
    const { standIn, outcome } = await scene(STAND_INS[name], { DOTSCR_POST_LANGUAGE: 'de' });
    const tags = [
      'Win31',
      'Bildschirmschöner',
      'retro_computing',
      '懐かしい',
      ...Array.from({ length: 60 }, (_, n) => `saver${n}`),
    ];
    const filterPost = (post) => ({
      ...post,
      caption: `${post.caption}\n${tags.map((tag) => `#${tag}`).join(' ')}`,
    });
    await outcome({ description: { caption: '星 Toaster #one', followup: null } }, { hooks: { filterPost } });
    expect(standIn.posts().length).toBeGreaterThan(1);
    expect(standIn.posts().flatMap(TAGS[name])).toEqual(tags);
    // X has no field for it.
    for (const { language } of standIn.posts()) expect(language).toBe(name === 'x' ? undefined : 'de');
  },
);

test.each(Object.keys(TAGS))(
  "on %s a template's hashtags are live, and its values' are not",
  async (name) => {
    const template = '{module} #retro\\n{settings} #Win31';
    const { standIn, outcome } = await scene(STAND_INS[name], { DOTSCR_POST_CAPTION: template });
    const fields = { module: 'Toaster #one', package: 'Zoo', author: 'Acme', settings: 'Text: #two' };
    await outcome({ description: { fields, followup: null } });
    const [post] = standIn.posts();
    expect(post.text.replaceAll('\u200b', '')).toBe('Toaster #one #retro\nText: #two #Win31');
    expect(TAGS[name](post)).toEqual(['retro', 'Win31']);
  },
);

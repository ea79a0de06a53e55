import fc from 'fast-check';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { captionTemplate, fillTemplate } from '../../src/config/caption-template.js';
import { defuse } from '../../src/plugins/destinations/defuse.js';

const FIELDS = { module: 'Owls', package: 'Zoo', author: 'Acme', settings: '' };
const fill = (template, fields) =>
  fillTemplate(v.parse(captionTemplate, template), { caption: 'Owls\nBy Acme', fields }, defuse);

test.each([
  ['{caption}\\n\\n#retro #Win31', 'Owls\nBy Acme\n\n#retro #Win31'],
  ['{module} ({package}, {author})\\nSettings: {settings}\\n#retro', 'Owls (Zoo, Acme)\n#retro'],
  ['{module}\\n{settings} #retro :-{', 'Owls\n#retro :-{'],
])('fills in %s', (template, text) => expect(fill(template, FIELDS)).toBe(text));

test('a run with no fields keeps its caption', () => {
  expect(fill('{module} #retro', undefined)).toBe('Owls\nBy Acme');
});

test.each([
  ['{module} {autor}', 'only {caption}, {module}, {package}, {author}, {settings} in braces'],
  ['#retro', 'a template with {caption} or {module} in it'],
])('refuses %s', (template, message) => expect(() => v.parse(captionTemplate, template)).toThrow(message));

test("the owner's tags stay live, and no value becomes a tag, a mention, a link or a placeholder", () => {
  const bits = ['#', '@', 'a', '.', 'com', '://', '$&', '{author}', '\\n'];
  const value = fc.array(fc.constantFrom(...bits), { minLength: 1 }).map((some) => some.join(''));
  const property = fc.property(value, value, (module, settings) => {
    const text = fill('#one {module}{settings} #two', { ...FIELDS, module, settings });
    expect(text.match(/[#@]\w+|\w\.com|:\/\//g)).toEqual(['#one', '#two']);
    expect(text.replaceAll('\u200b', '')).toBe(`#one ${module}${settings} #two`);
  });
  fc.assert(property, { seed: 1 });
});

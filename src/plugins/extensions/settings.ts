import * as v from 'valibot';
import { type Field, number, text, url, yesNo } from '../../config/fields.js';
import { readSection } from '../../config/schema.js';
import type { Bot, ExtensionDefinition, KeyKind } from './extension.js';
import type { Extensions } from './extensions.js';

export const KEY_KINDS: Record<KeyKind, Field<unknown>> = {
  text,
  number: number(0, 1e9),
  'yes-no': v.pipe(
    yesNo,
    v.transform((yes) => (yes ? 'yes' : 'no')),
  ),
  url,
};

/** An extension's `[ext.NAME]` section, with its secrets supplied and hidden, and its values checked. */
export async function settingsOf(
  { name, secrets = [], keys }: ExtensionDefinition,
  extensions: Extensions,
): Promise<Bot['settings']> {
  const section = `ext.${name}`;
  const settings = extensions.config.ext(name);
  for (const key of secrets.map((each) => each.toLowerCase())) {
    const value = settings[key] || (await extensions.hooks.ask('secret', { section, key }));
    if (!value) continue;
    settings[key] = value;
    // An address is used without its trailing slash.
    extensions.config.secrets.push(value, value.replace(/\/+$/, ''));
  }
  if (!keys) return settings;

  const fields = Object.entries(keys).map(([key, kind]) => [key.toLowerCase(), v.optional(KEY_KINDS[kind])]);
  const given = Object.entries(settings).map(
    ([key, value]) => [key, { value, place: extensions.config.file }] as const,
  );
  const values = readSection(section, v.object(Object.fromEntries(fields)), new Map(given)) as object;
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, String(value)]));
}

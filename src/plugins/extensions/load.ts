import * as v from 'valibot';
import { type Field, number, text, url, yesNo } from '../../config/fields.js';
import { readSection } from '../../config/schema.js';
import { messageOf, UsageError } from '../../system/errors.js';
import { suggest } from '../../system/names.js';
import { importShipped, importUserCode } from '../user-code.js';
import { createApi } from './api.js';
import type { Bot, ExtensionDefinition, KeyKind } from './extension.js';
import type { Extensions } from './extensions.js';
import { type ExtensionFile, findExtensions } from './find.js';
import { catchUnhandledRejections, guard } from './guard.js';
import type { Mode } from './hooks.js';

const KEY_KINDS: Record<KeyKind, Field<unknown>> = {
  text,
  number: number(0, 1e9),
  'yes-no': v.pipe(
    yesNo,
    v.transform((yes) => (yes ? 'yes' : 'no')),
  ),
  url,
};

const definition = v.object({
  name: v.pipe(v.string(), v.regex(/^[a-z][a-z0-9-]*$/, 'expected lower-case letters, digits and hyphens')),
  needs: v.optional(v.picklist(['daemon', 'one-shot'])),
  keys: v.optional(v.record(v.string(), v.picklist(Object.keys(KEY_KINDS)))),
  secrets: v.optional(v.array(v.string())),
  setup: v.function(),
});

const COMMAND_OF = { daemon: '"dotscr daemon"', 'one-shot': '"dotscr run"' };

/** Loads and sets up the extensions that are named. Any failure counts as a configuration error. */
export async function loadExtensions(
  extensions: Extensions,
  flags: string[],
  mode: Mode | undefined,
): Promise<void> {
  const { config, context } = extensions;
  catchUnhandledRejections((failure) => void extensions.report(failure, false));
  const files = new Map<string, string>();

  async function load(entry: ExtensionFile): Promise<void> {
    const extension = await guard(entry.word, 'loading', config.extensions.timeout, () => read(entry));
    const { name, needs } = extension;
    if (files.has(name))
      throw new Error(
        `Both ${files.get(name)} and ${entry.file} are named "${name}". Load only one of them.`,
      );
    files.set(name, entry.file);
    if (needs && mode && needs !== mode) {
      const limit = `works only under ${COMMAND_OF[needs]}`;
      // The daemon and the commands share one configuration, so this is an error only if `--ext` names the
      // extension.
      if (entry.explicit) throw new Error(`The extension "${name}" ${limit}, not ${COMMAND_OF[mode]}.`);
      return context.log.info(`The extension "${name}" is left out: it ${limit}.`);
    }
    const { api, extension: loaded } = createApi(name, await settingsOf(extension, extensions), extensions);
    await loaded.call('its setup', () => extension.setup(api));
  }

  for (const entry of await findExtensions(config, flags)) {
    await load(entry).catch((error) => {
      throw new UsageError(messageOf(error));
    });
  }
  for (const name of new Set(Object.values(config.notify).flat())) {
    if (name === 'all' || name === 'none' || files.has(name)) continue;
    context.log.warn(`[notify] names "${name}", which is not loaded. ${suggest(name, [...files.keys()])}`);
  }
}

async function read({ file, shipped }: ExtensionFile): Promise<ExtensionDefinition> {
  const exported = await (shipped ? importShipped(file) : importUserCode(file));
  const [issue] = v.safeParse(definition, exported).issues ?? [];
  if (!issue) return exported as ExtensionDefinition;
  throw new Error(
    `${file} must export { name, setup } by default (${v.getDotPath(issue) ?? 'export'}: ${issue.message})`,
  );
}

/**
 * An extension's `[ext.NAME]` section, checked against its `keys`. A missing secret is requested from the `secret`
 * hook, and every secret is added to those that are redacted.
 */
async function settingsOf(
  { name, secrets = [], keys }: ExtensionDefinition,
  { config, hooks }: Extensions,
): Promise<Bot['settings']> {
  const section = `ext.${name}`;
  const settings = config.ext(name, secrets);
  for (const key of secrets.map((each) => each.toLowerCase())) {
    const value = settings[key] || (await hooks.firstResult('secret', { section, key }));
    if (!value) continue;
    settings[key] = value;
    // A URL is used without its trailing slash, so that form must be redacted too.
    config.secrets.push(value, value.replace(/\/+$/, ''));
  }
  if (!keys) return settings;

  const fields = Object.entries(keys).map(([key, kind]) => [key.toLowerCase(), v.optional(KEY_KINDS[kind])]);
  const given = new Map(Object.entries(settings).map(([key, value]) => [key, { value, place: config.file }]));
  const values = readSection(section, v.object(Object.fromEntries(fields)), given) as object;
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, String(value)]));
}

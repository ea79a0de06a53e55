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
import { guard, unhandledFailure } from './guard.js';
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
  catchUnhandledRejections(extensions);
  const files = new Map<string, string>();
  for (const entry of await findExtensions(extensions.config, flags)) {
    try {
      const extension = await guard(entry.word, 'loading', extensions.config.extensions.timeout, () =>
        read(entry),
      );
      const existing = files.get(extension.name);
      if (existing)
        throw new Error(`Both ${existing} and ${entry.file} call themselves "${extension.name}". Load one.`);
      files.set(extension.name, entry.file);
      if (supportsMode(extension, entry, mode)) await setUp(extension, extensions);
      else
        extensions.context.log.info(
          `The extension "${extension.name}" is left out: it ${modeRequirement(extension)}.`,
        );
    } catch (error) {
      throw new UsageError(messageOf(error));
    }
  }
  for (const name of new Set(Object.values(extensions.config.notify).flat())) {
    if (name === 'all' || name === 'none' || files.has(name)) continue;
    extensions.context.log.warn(
      `[notify] names "${name}", which is not loaded. ${suggest(name, [...files.keys()])}`,
    );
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

/** One configuration serves the daemon and the commands, so the wrong mode is an error only for what `--ext` names. */
function supportsMode(extension: ExtensionDefinition, { explicit }: ExtensionFile, mode?: Mode): boolean {
  if (!extension.needs || !mode || extension.needs === mode) return true;
  if (!explicit) return false;
  throw new Error(
    `The extension "${extension.name}" ${modeRequirement(extension)}, not ${COMMAND_OF[mode]}.`,
  );
}

function modeRequirement({ needs }: ExtensionDefinition): string {
  return `works only under ${COMMAND_OF[needs!]}`;
}

async function setUp(extension: ExtensionDefinition, extensions: Extensions): Promise<void> {
  const { api, owner } = createApi(extension.name, await settingsOf(extension, extensions), extensions);
  await owner.call('its setup', () => extension.setup(api));
}

/** A promise that an extension forgot to await must not end the process half-way through a post. */
function catchUnhandledRejections(extensions: Extensions): void {
  process.on('unhandledRejection', (error) => {
    const failure = unhandledFailure(error);
    if (!failure) throw error;
    void extensions.report(failure, false);
  });
}

/** An extension's `[ext.NAME]` section, with its secrets supplied and hidden, and its values checked. */
async function settingsOf(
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

import * as v from 'valibot';
import { messageOf, UsageError } from '../../system/errors.js';
import { suggest } from '../../system/names.js';
import { importShipped, importUserCode } from '../user-code.js';
import { createApi } from './api.js';
import type { ExtensionDefinition } from './extension.js';
import type { Extensions } from './extensions.js';
import { type ExtensionFile, findExtensions } from './find.js';
import { guard, strayFailure } from './guard.js';
import type { Mode } from './hooks.js';
import { KEY_KINDS, settingsOf } from './settings.js';

const definition = v.object({
  name: v.pipe(v.string(), v.regex(/^[a-z][a-z0-9-]*$/, 'expected lower-case letters, digits and hyphens')),
  needs: v.optional(v.picklist(['daemon', 'one-shot'])),
  keys: v.optional(v.record(v.string(), v.picklist(Object.keys(KEY_KINDS)))),
  secrets: v.optional(v.array(v.string())),
  setup: v.function(),
});

const COMMAND_OF = { daemon: '"dotscr daemon"', 'one-shot': '"dotscr run"' };

/** Loads and sets up the extensions that are named. Any failure is one of configuration. */
export async function loadExtensions(
  extensions: Extensions,
  flags: string[],
  mode: Mode | undefined,
): Promise<void> {
  catchStrays(extensions);
  const files = new Map<string, string>();
  for (const entry of await findExtensions(extensions.config, flags)) {
    try {
      const extension = await guard(entry.word, 'loading', extensions.config.extensions.timeout, () =>
        read(entry),
      );
      const twin = files.get(extension.name);
      if (twin)
        throw new Error(`Both ${twin} and ${entry.file} call themselves "${extension.name}". Load one.`);
      files.set(extension.name, entry.file);
      if (suits(extension, entry, mode)) await setUp(extension, extensions);
      else
        extensions.context.log.info(
          `The extension "${extension.name}" is left out: it ${worksOnly(extension)}.`,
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

/** One configuration serves the daemon and the commands, so only what `--ext` demands is refused. */
function suits(extension: ExtensionDefinition, { demanded }: ExtensionFile, mode?: Mode): boolean {
  if (!extension.needs || !mode || extension.needs === mode) return true;
  if (!demanded) return false;
  throw new Error(`The extension "${extension.name}" ${worksOnly(extension)}, not ${COMMAND_OF[mode]}.`);
}

function worksOnly({ needs }: ExtensionDefinition): string {
  return `works only under ${COMMAND_OF[needs!]}`;
}

async function setUp(extension: ExtensionDefinition, extensions: Extensions): Promise<void> {
  const { api, owner } = createApi(extension.name, await settingsOf(extension, extensions), extensions);
  await owner.call('its setup', () => extension.setup(api));
}

/** A promise that an extension forgot to await must not end the process half-way through a post. */
function catchStrays(extensions: Extensions): void {
  process.on('unhandledRejection', (error) => {
    const failure = strayFailure(error);
    if (!failure) throw error;
    void extensions.report(failure, false);
  });
}

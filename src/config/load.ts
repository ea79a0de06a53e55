import { dirname, join, resolve } from 'node:path';
import * as v from 'valibot';
import { UsageError } from '../system/errors.js';
import type { Accounts, Config, Paths } from './config.js';
import { number } from './fields.js';
import { type Environment, resolvePath, xdgFolders } from './folders.js';
import { type Given, type Outputs, readSection, secretKeys } from './schema.js';
import { ACCOUNTS, SETTINGS } from './sections.js';
import { gather, readConfigFile } from './sources.js';

export interface ConfigFlags {
  config?: string;
  payloads?: string;
  /** The file that `config` names need not exist. */
  createsConfig?: boolean;
}

interface SecretKey {
  section: string;
  key: string;
}

/** A configuration whose accounts are not checked yet, since an extension may still supply their secrets. */
export interface ConfigDraft {
  settings: Config;
  absentSecrets: SecretKey[];
  /** Completes `settings` in place, so that whoever holds it has the accounts too. */
  withAccounts(supplied: (SecretKey & { value: string })[]): Config;
}

/** Reads the configuration: flags over the environment over the file over the defaults. */
export function readConfig(flags: ConfigFlags, environment: Environment): ConfigDraft {
  const file = flags.config ? resolve(flags.config) : join(xdgFolders(environment).config, 'dotscr.ini');
  const raw = readConfigFile(file, flags.config !== undefined && !flags.createsConfig);
  const given = (name: string): Map<string, Given> => gather(name, file, raw, environment);
  const secrets = Object.entries(ACCOUNTS).flatMap(([section, schema]) =>
    secretKeys(schema).map((key) => ({ section, key, value: given(section).get(key)?.value })),
  );
  const sections = Object.entries(SETTINGS).map(([name, schema]) => [
    name,
    readSection(name, schema, given(name)),
  ]);

  const settings: Config = {
    ...(Object.fromEntries(sections) as Outputs<typeof SETTINGS>),
    file,
    paths: resolvePaths(given('paths'), flags, file, environment),
    weights: readWeights(given('weights')),
    units: new Map(
      [...raw].flatMap(([name, keys]) => (name.startsWith('unit.') ? [[name.slice(5), filled(keys)]] : [])),
    ),
    ext: (name) =>
      Object.fromEntries([...given(`ext.${name.toLowerCase()}`)].map(([key, { value }]) => [key, value])),
    secrets: secrets.flatMap(({ value }) => value || []),
  };
  return {
    settings,
    absentSecrets: secrets.filter(({ value }) => !value).map(({ section, key }) => ({ section, key })),
    withAccounts(supplied) {
      settings.secrets.push(...supplied.map(({ value }) => value));
      const accounts = Object.entries(ACCOUNTS).flatMap(([name, schema]) => {
        const keys = given(name);
        for (const { section, key, value } of supplied)
          if (section === name) keys.set(key, { value, place: 'an extension' });
        return [...keys.values()].some(({ value }) => value) ? [[name, readSection(name, schema, keys)]] : [];
      });
      return Object.assign(settings, Object.fromEntries(accounts) as Accounts);
    },
  };
}

/** The whole configuration, where no extension takes part. */
export function loadConfig(flags: ConfigFlags, environment: Environment): Config {
  return readConfig(flags, environment).withAccounts([]);
}

function resolvePaths(given: Map<string, Given>, flags: ConfigFlags, file: string, env: Environment): Paths {
  const folders = xdgFolders(env);
  // Cron starts in another folder than the owner's shell, so a path in the file is relative to the file.
  const path = (key: string): string | undefined => {
    const entry = given.get(key);
    if (!entry?.value) return undefined;
    return resolvePath(entry.value, entry.place === file ? dirname(file) : '.', env);
  };
  const program = (key: string): string | undefined =>
    given.get(key)?.value.includes('/') ? path(key) : given.get(key)?.value || undefined;
  const payloads = flags.payloads === undefined ? path('payloads') : resolve(flags.payloads);
  return {
    payloads: payloads ?? join(folders.data, 'payloads'),
    payloadsNamed: payloads !== undefined,
    units: path('units') ?? join(folders.data, 'units'),
    themes: path('themes') ?? join(folders.data, 'themes'),
    extensions: path('extensions') ?? join(folders.data, 'extensions'),
    archive: path('archive') ?? join(folders.data, 'archive'),
    dosbox: program('dosbox'),
    ffmpeg: program('ffmpeg') ?? 'ffmpeg',
    data: folders.data,
    cache: folders.cache,
  };
}

/** An empty value means the default, here as in every section. */
function filled(keys: Map<string, string[]>): Map<string, string[]> {
  const lists = [...keys].map(([key, values]) => [key, values.filter(Boolean)] as const);
  return new Map(lists.filter(([, values]) => values.length > 0));
}

function readWeights(given: Map<string, Given>): Map<string, number> {
  const weights = new Map<string, number>();
  for (const [name, { value, place }] of given) {
    const result = v.safeParse(number(0, 1_000_000), value);
    if (!result.success) {
      throw new UsageError(
        `${place}: [weights] ${name}: expected ${result.issues[0].message}, found "${value}".`,
      );
    }
    weights.set(name, result.output);
  }
  return weights;
}

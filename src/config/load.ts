import { join, resolve } from 'node:path';
import * as v from 'valibot';
import { UsageError } from '../system/errors.js';
import type { Accounts, Config } from './config.js';
import { number } from './fields.js';
import { type Environment, resolvePaths, SYSTEM_FOLDERS, xdgFolder } from './folders.js';
import { differsFromDefaults, type GivenValue, type Outputs, readSection, secretKeys } from './schema.js';
import { ACCOUNTS, SETTINGS } from './sections.js';
import { gatherKeys, readConfigFile, trimSecret, withSecrets } from './sources.js';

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
interface ConfigDraft {
  settings: Config;
  missingSecrets: SecretKey[];
  /** Checks the accounts and adds them to `settings` in place, so that existing references to it see them too. */
  addAccounts(supplied: (SecretKey & { value: string })[]): Config;
}

export function configFile(flags: ConfigFlags, environment: Environment): string {
  if (flags.config) return resolve(flags.config);
  return join(xdgFolder('config', environment) ?? SYSTEM_FOLDERS.config, 'dotscr.ini');
}

/**
 * Reads the configuration. Flags override the environment, which overrides the file, which overrides the defaults.
 */
export function readConfig(flags: ConfigFlags, environment: Environment): ConfigDraft {
  const file = configFile(flags, environment);
  const raw = readConfigFile(file, flags.config !== undefined && !flags.createsConfig);
  const given = (name: string, secrets: readonly string[] = []): Map<string, GivenValue> =>
    withSecrets(name, gatherKeys(name, file, raw, environment), secrets, file, environment);
  const accounts = Object.entries(ACCOUNTS).map(([section, schema]) => ({
    section,
    schema,
    keys: given(section, secretKeys(schema)),
  }));
  const secrets = accounts.flatMap(({ section, schema, keys }) =>
    secretKeys(schema).map((key) => ({ section, key, value: keys.get(key)?.value })),
  );
  const sections = Object.entries(SETTINGS).map(([name, schema]) => [
    name,
    readSection(name, schema, given(name)),
  ]);

  const settings: Config = {
    ...(Object.fromEntries(sections) as Outputs<typeof SETTINGS>),
    file,
    paths: resolvePaths(given('paths'), flags.payloads, file, environment),
    weights: readWeights(given('weights')),
    units: new Map(
      [...raw].flatMap(([name, keys]) =>
        name.startsWith('unit.') ? [[name.slice(5), withoutEmptyValues(keys)]] : [],
      ),
    ),
    ext(name, hidden) {
      const keys = given(`ext.${name.toLowerCase()}`, hidden);
      return Object.fromEntries([...keys].map(([key, { value }]) => [key, value]));
    },
    secrets: secrets.flatMap(({ value }) => value || []),
  };
  return {
    settings,
    missingSecrets: secrets.filter(({ value }) => !value).map(({ section, key }) => ({ section, key })),
    addAccounts(supplied) {
      settings.secrets.push(...supplied.map(({ value }) => trimSecret(value)));
      const complete = accounts.flatMap(({ section: name, schema, keys }) => {
        for (const { section, key, value } of supplied)
          if (section === name) keys.set(key, { value: trimSecret(value), place: 'an extension' });
        return differsFromDefaults(schema, keys) ? [[name, readSection(name, schema, keys)]] : [];
      });
      return Object.assign(settings, Object.fromEntries(complete) as Accounts);
    },
  };
}

/** Reads the whole configuration, without asking extensions for secrets. */
export function loadConfig(flags: ConfigFlags, environment: Environment): Config {
  return readConfig(flags, environment).addAccounts([]);
}

/** An empty value means the default, here as in every section. */
function withoutEmptyValues(keys: Map<string, string[]>): Map<string, string[]> {
  const lists = [...keys].map(([key, values]) => [key, values.filter(Boolean)] as const);
  return new Map(lists.filter(([, values]) => values.length > 0));
}

function readWeights(given: Map<string, GivenValue>): Map<string, number> {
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

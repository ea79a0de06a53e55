import { rm } from 'node:fs/promises';
import type { Config } from '../../config/config.js';
import { splitList } from '../../config/fields.js';
import type { Environment } from '../../config/folders.js';
import type { IniEdit } from '../../config/ini-editor.js';
import { readSection, SECTIONS } from '../../config/schema.js';
import { gatherKeys, readConfigFile } from '../../config/sources.js';
import type { App } from '../../pipeline/app.js';
import { createApp } from '../../pipeline/create-app.js';
import type { Destination } from '../../plugins/destinations/destination.js';
import { findExtensions } from '../../plugins/extensions/find.js';
import { loadExtensions } from '../../plugins/extensions/load.js';
import { configuredDestinations } from '../../steps/post/built-in-networks.js';
import { checkAccount } from '../../steps/post/probe.js';
import { Failure } from '../../system/errors.js';
import { sameName } from '../../system/names.js';
import { bookmarkFile } from '../daemon/listener.js';
import { checkWritable, saveConfig } from './config-file.js';
import { type Dialog, GoBack } from './dialog.js';
import { type Network, NETWORKS, type SectionKeys } from './networks.js';

/** Signs in to each network that the owner chooses. An account is saved as soon as it has passed its check. */
export async function offerAccounts(dialog: Dialog, environment: Environment): Promise<void> {
  for (;;) {
    const present = NETWORKS.filter(({ section, secrets }) => {
      const keys = keysOf(section, dialog.app.config, environment);
      return secrets.every((key) => keys[key] ?? keys[`${key}_file`]);
    });
    const options = NETWORKS.map((network) => {
      const remark = present.includes(network) ? ' (set up; choose it to sign in again)' : '';
      return { value: network, label: network.label + remark };
    });
    const network = await (present.length > 0
      ? dialog.choose('Add another account?', [{ value: null, label: 'No, go on' }, ...options])
      : dialog.choose('Where should the bot post?', [...options, { value: null, label: 'Nowhere yet' }]));
    if (!network) return;
    await addAccount(network, dialog, environment);
  }
}

async function addAccount(network: Network, dialog: Dialog, environment: Environment): Promise<void> {
  const { config } = dialog.app;
  const current = keysOf(network.section, config, environment);
  await checkWritable(config.file);
  dialog.say(`${network.help} An empty answer goes back.`);
  let values: SectionKeys = {};
  let account: string | undefined;
  while (!account) {
    try {
      values = await network.ask(dialog, { ...current, ...values });
      dialog.say('Checking the account.');
      const destination = await destinationOf(network, { ...current, ...values }, dialog.app);
      const { ok, detail } = await checkAccount(destination, dialog.app);
      if (!ok) throw new Failure(`That did not work: ${detail}.`);
      account = detail;
    } catch (error) {
      if (error instanceof GoBack) return;
      dialog.showFailure(error);
    }
  }
  await saveConfig(config.file, await editsFor(network, values, config));
  // The old server's bookmark would hide the new one's mentions, and one from dotscr 0.3 does not say whose it is.
  if (values.url && values.url !== current.url)
    await rm(bookmarkFile(config.paths.data, network.name), { force: true });
  dialog.success(`Signed in to ${network.label} as ${account}. Saved in ${config.file}.`);

  for (const [key, { value, place }] of gatherKeys(network.section, config.file, new Map(), environment)) {
    const saved = values[key.replace(/_file$/, '')];
    if (saved && saved !== value) dialog.warn(`The variable ${place} overrides what was saved. Unset it.`);
  }
}

/** A section's keys that have a value, in the file as it is now or in the environment. */
function keysOf(section: string, { file }: Config, environment: Environment): SectionKeys {
  const given = gatherKeys(section, file, readConfigFile(file, false), environment);
  return Object.fromEntries([...given].flatMap(([key, { value }]) => (value ? [[key, value]] : [])));
}

/** The destination that a run would use if the network's section had these keys. */
async function destinationOf(network: Network, keys: SectionKeys, app: App): Promise<Destination> {
  const { name, section, secrets } = network;
  const entries = Object.entries(keys).filter(([key]) => !secrets.some((secret) => key === `${secret}_file`));
  const { config, context, extensions } = app;
  const schema = SECTIONS[section];
  if (schema) {
    const given = new Map(entries.map(([key, value]) => [key, { value, place: config.file }]));
    return (await configuredDestinations({ ...config, [section]: readSection(section, schema, given) }))[0]!;
  }
  const onlyThis: Config = {
    ...config,
    extensions: { ...config.extensions, load: [name] },
    notify: { failed: [], rejected: [], posted: [], mention: [], upcoming: [] },
    ext: () => Object.fromEntries(entries),
  };
  const trial = createApp(onlyThis, context, extensions.services).extensions;
  await loadExtensions(trial, [], undefined);
  return trial.destinations[0]!;
}

async function editsFor(network: Network, values: SectionKeys, config: Config): Promise<IniEdit[]> {
  const { name, section, secrets } = network;
  const edits: IniEdit[] = [
    ...Object.entries(values).map(([key, value]) => ({ section, key, value })),
    // A section may not have both a secret and a file for it.
    ...secrets.map((key) => ({ section, key: `${key}_file`, value: undefined })),
  ];
  if (section in SECTIONS) return edits;
  const { load = '' } = keysOf('extensions', config, {});
  const extensions = { ...config.extensions, load: splitList(load) };
  const loaded = await findExtensions({ ...config, extensions }, []);
  if (loaded.some(({ word }) => sameName(word, name))) return edits;
  return [{ section: 'extensions', key: 'load', value: load ? `${load}, ${name}` : name }, ...edits];
}

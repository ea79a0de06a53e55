import { text, url } from '../../config/fields.js';
import { ACCOUNTS } from '../../config/sections.js';
import type { Dialog } from './dialog.js';
import { authorize } from './mastodon.js';
import { findServer, serverAddress, serverOrHandle } from './server-address.js';

/** A section of the configuration, by key. */
export type SectionKeys = Record<string, string>;

export interface Network {
  /** The destination's name. */
  name: string;
  label: string;
  section: string;
  secrets: string[];
  /** What the owner has to prepare. */
  help: string;
  /**
   * Asks for the section's keys. `known` has their values from the configuration, or from the last failed sign-in.
   */
  ask(dialog: Dialog, known: SectionKeys): Promise<SectionKeys>;
}

const BLUESKY_SERVER = ACCOUNTS.bluesky.entries.service_url.default;

const X_KEYS = {
  consumer_key: 'Consumer key',
  consumer_secret: 'Consumer secret',
  access_token: 'Access token',
  access_token_secret: 'Access token secret',
};

export const NETWORKS: Network[] = [
  {
    name: 'mastodon',
    label: 'Mastodon',
    section: 'mastodon',
    secrets: ['access_token'],
    help: 'You need an account for the bot, on a server that allows bots. GoToSocial, Akkoma, Pleroma and snac work too.',
    async ask(dialog, known) {
      const question = "The bot's server, such as mastodon.example, or its @name@server";
      const server = await findServer(await dialog.require(question, serverOrHandle, known.url), dialog.app);
      return { url: server, access_token: await authorize(server, dialog) };
    },
  },
  {
    name: 'bluesky',
    label: 'Bluesky',
    section: 'bluesky',
    secrets: ['app_password'],
    help: "In Bluesky's settings, verify the bot's e-mail address and add an app password.",
    ask: async (dialog, { identifier, service_url = BLUESKY_SERVER }) => ({
      identifier: await dialog.require("The bot's handle, such as savers.bsky.social", text, identifier),
      service_url: await dialog.require(
        'Server (change it only if you host your own)',
        serverAddress,
        service_url,
      ),
      app_password: await dialog.requireSecret('App password'),
    }),
  },
  {
    name: 'x',
    label: 'X',
    section: 'x',
    secrets: Object.keys(X_KEYS),
    help:
      'In X\'s developer console, create an app, buy credits and give the app "Read and write" permission. ' +
      'Only then generate its keys and access token. X charges for each post, and for checking the account.',
    async ask(dialog) {
      const values: SectionKeys = {};
      for (const [key, label] of Object.entries(X_KEYS)) values[key] = await dialog.requireSecret(label);
      return values;
    },
  },
  {
    name: 'discord',
    label: 'Discord',
    section: 'ext.discord',
    secrets: ['webhook_url'],
    help: "In the channel's settings, under Integrations, create a webhook and copy its URL.",
    ask: async (dialog) => ({ webhook_url: await dialog.requireSecret('Webhook URL', url) }),
  },
];

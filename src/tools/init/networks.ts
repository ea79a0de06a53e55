import * as v from 'valibot';
import { type Field, text, url } from '../../config/fields.js';
import { ACCOUNTS } from '../../config/sections.js';
import type { App } from '../../pipeline/app.js';
import type { Dialog } from './dialog.js';
import { registerApplication } from './mastodon.js';

export type Values = Record<string, string>;

export interface Network {
  /** The destination's name. */
  name: string;
  label: string;
  section: string;
  secrets: string[];
  /** What the owner has to prepare. */
  help: string;
  /** Asks for the section's keys. `known` has those of the configuration, or of the last try. */
  ask(dialog: Dialog, known: Values, app: App): Promise<Values | undefined>;
}

/** Takes a bare host name, a link to a profile or `@user@host`, and gives the server's own address. */
export const serverAddress: Field<string> = v.pipe(
  v.string(),
  v.transform((typed) => (typed.includes('://') ? typed : `https://${typed.replace(/^@?[\w.-]+@/, '')}`)),
  v.check((address) => v.is(url, address), 'an https:// address or a host name, such as mastodon.example'),
  v.transform((address) => new URL(address).origin),
);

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
    async ask(dialog, known, app) {
      const server = await dialog.ask("The bot's server, such as mastodon.example", serverAddress, known.url);
      if (!server) return undefined;
      const mentions = await dialog.confirm('Will the bot answer mentions? Posting does not need that.');
      const application = await registerApplication(server, mentions, app);
      dialog.say('Open this address in a browser, sign in as the bot, and authorize dotscr:');
      dialog.verbatim(application.authorizeUrl);
      for (;;) {
        const code = await dialog.askSecret('The code that the page shows');
        if (!code) return undefined;
        const token = await application.redeem(code).catch((error) => dialog.showFailure(error));
        if (token) return { url: server, access_token: token };
      }
    },
  },
  {
    name: 'bluesky',
    label: 'Bluesky',
    section: 'bluesky',
    secrets: ['app_password'],
    help: "In Bluesky's settings, verify the bot's e-mail address and add an app password.",
    async ask(dialog, known) {
      const identifier = await dialog.ask(
        "The bot's handle, such as savers.bsky.social",
        text,
        known.identifier,
      );
      if (!identifier) return undefined;
      const usual = known.service_url ?? ACCOUNTS.bluesky.entries.service_url.default;
      const service_url = await dialog.ask(
        'Server (change it only if you host your own)',
        serverAddress,
        usual,
      );
      const app_password = service_url && (await dialog.askSecret('App password'));
      return app_password ? { identifier, service_url, app_password } : undefined;
    },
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
      const values: Values = {};
      for (const [key, label] of Object.entries(X_KEYS)) {
        const value = await dialog.askSecret(label);
        if (!value) return undefined;
        values[key] = value;
      }
      return values;
    },
  },
  {
    name: 'discord',
    label: 'Discord',
    section: 'ext.discord',
    secrets: ['webhook_url'],
    help: "In the channel's settings, under Integrations, create a webhook and copy its URL.",
    async ask(dialog) {
      const webhook_url = await dialog.askSecret('Webhook URL', url);
      return webhook_url ? { webhook_url } : undefined;
    },
  },
];

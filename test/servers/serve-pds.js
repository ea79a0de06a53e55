// Runs Bluesky's own server (a PDS) and a directory of accounts for it, and tells the parent where. The
// arguments are a folder for its data, and a loopback address that takes the place of Bluesky's other services.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, Server } from 'node:net';
import { join } from 'node:path';
import { envToCfg, envToSecrets, PDS } from '@atproto/pds';
import { Database, PlcServer } from '@did-plc/server';

// Both would listen on every interface, and have no setting for that.
const { listen } = Server.prototype;
Server.prototype.listen = function (port) {
  return listen.call(this, port, '127.0.0.1');
};

const [folder, elsewhere] = process.argv.slice(2);
const plc = await PlcServer.create({ db: Database.mock(), port: 0 }).start();
const settings = {
  devMode: true,
  port: await freePort(),
  dataDirectory: folder,
  blobstoreDiskLocation: join(folder, 'blobs'),
  didPlcUrl: `http://127.0.0.1:${plc.address().port}`,
  bskyAppViewUrl: elsewhere,
  bskyAppViewDid: 'did:example:appview',
  serviceHandleDomains: ['.test'],
  inviteRequired: false,
  enableDidDocWithSession: true,
  // Its directory is on loopback, which it would otherwise refuse to ask.
  disableSsrfProtection: true,
  adminPassword: secret(),
  jwtSecret: secret(),
  plcRotationKeyK256PrivateKeyHex: secret(),
};
const config = envToCfg(settings);
await (await PDS.create(config, envToSecrets(settings))).start();
process.on('disconnect', () => process.exit());
process.send({ url: config.service.publicUrl, directory: config.identity.plcUrl });

function secret() {
  return randomBytes(32).toString('hex');
}

/** The server puts its port into its accounts' documents, so it has to know it beforehand. */
async function freePort() {
  const server = createServer().listen(0);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

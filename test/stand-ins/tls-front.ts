import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { onTestFinished } from 'vitest';
import { scratch } from '../support/sandbox.js';

/** Gives a stand-in's server an https:// address. A process trusts it by `NODE_EXTRA_CA_CERTS=certificate`. */
export async function tlsFront(server) {
  const certificate = join(scratch(), 'loopback.pem');
  const request = 'req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=loopback';
  const rest = [
    '-addext',
    'subjectAltName=IP:127.0.0.1',
    '-keyout',
    `${certificate}.key`,
    '-out',
    certificate,
  ];
  execFileSync('openssl', [...request.split(' '), ...rest], { stdio: 'pipe' });
  const keys = { cert: readFileSync(certificate), key: readFileSync(`${certificate}.key`) };
  const front = createServer(keys, (socket) => {
    const onward = connect(new URL(server.url).port, '127.0.0.1').on('error', () => socket.destroy());
    socket
      .on('error', () => onward.destroy())
      .pipe(onward)
      .pipe(socket);
  });
  await once(front.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void front.close());
  return { url: `https://127.0.0.1:${front.address().port}`, certificate };
}

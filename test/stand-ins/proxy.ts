import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { onTestFinished } from 'vitest';

/**
 * An HTTP proxy on loopback, which reaches only loopback. `seen` has each tunnel and request, as in
 * `CONNECT 127.0.0.1:443`. With a `login` such as `ann:secret`, it refuses those that lack it.
 */
export async function proxyStandIn(login) {
  const seen = [];
  const sockets = new Set();
  const refusal = ({ method, headers }, { hostname, host }) => {
    seen.push(`${method} ${host}`);
    if (login && headers['proxy-authorization'] !== `Basic ${Buffer.from(login).toString('base64')}`)
      return 407;
    return hostname === '127.0.0.1' ? undefined : 403;
  };

  const server = createServer((incoming, response) => {
    const { method, headers, url } = incoming;
    const status = refusal(incoming, new URL(url));
    if (status) return void response.writeHead(status).end();
    const onward = request(url, { method, headers, agent: false }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(onward.on('error', () => response.destroy()));
  });
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})));
  server.on('connect', (incoming, socket) => {
    const target = new URL(`http://${incoming.url}`);
    const status = refusal(incoming, target);
    if (status) return void socket.end(`HTTP/1.1 ${status} No\r\n\r\n`);
    const onward = connect(target.port, target.hostname, () => {
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      socket.pipe(onward).pipe(socket);
    });
    sockets.add(onward.on('error', () => socket.destroy()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { host: `127.0.0.1:${server.address().port}`, seen };
}

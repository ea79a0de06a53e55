import { type Dispatcher, EnvHttpProxyAgent, Pool, setGlobalDispatcher } from 'undici';
import { codeOf, messageOf, UsageError } from './errors.js';

class ProxyFailure extends Error {
  readonly code = 'ERR_PROXY_TUNNEL';
}

/**
 * If the caller sets Content-Length, Node's `fetch` sends it twice ("12, 12"). undici rejects that, so it is
 * repaired.
 */
class ProxyDispatcher extends EnvHttpProxyAgent {
  override dispatch(options: Dispatcher.DispatchOptions, handler: Dispatcher.DispatchHandler): boolean {
    const headers = Object(options.headers) as Record<string, unknown>;
    const name = Object.keys(headers).find((each) => each.toLowerCase() === 'content-length');
    if (name) headers[name] = String(headers[name]).split(',')[0];
    return super.dispatch(options, handler);
  }
}

/** Sends every `fetch` through the proxies that these variables hold, unless `NO_PROXY` names its host. */
export function useProxies(variables: { http?: string; https?: string }): void {
  setGlobalDispatcher(
    new ProxyDispatcher({
      httpProxy: proxyUrlFrom(variables.http),
      httpsProxy: proxyUrlFrom(variables.https),
      // Plain HTTP is handed to the proxy as it is: most of them open tunnels only to port 443.
      proxyTunnel: false,
      clientFactory: createTunnelPool,
    }),
  );
}

/** The proxy's URL. As with curl, the scheme is optional. The value may hold a password, so no message shows it. */
function proxyUrlFrom(variable: string | undefined): string {
  if (!variable) return '';
  const given = process.env[variable]!.trim().replace(/^socks5h:/i, 'socks5:');
  const address = given.includes('://') ? given : `http://${given}`;
  if (/^(https?|socks5):/i.test(address) && URL.canParse(address) && isEscaped(new URL(address)))
    return address;
  throw new UsageError(
    `${variable}: expected an address such as http://proxy.example:3128, with any special character in its password %-encoded.`,
  );
}

function isEscaped({ username, password, pathname, search, hash }: URL): boolean {
  try {
    decodeURIComponent(username + password);
    return pathname.length <= 1 && !search && !hash;
  } catch {
    return false;
  }
}

/** Gives a tunnel that fails to open its own error code, because that proves that the request was not sent. */
function createTunnelPool(proxy: URL, options: object): Dispatcher {
  const pool = new Pool(proxy.origin, options);
  const connect = pool.connect.bind(pool);
  const open = async (params: Dispatcher.ConnectOptions): Promise<Dispatcher.ConnectData> => {
    const tunnel = await connect(params).catch((error: unknown) => {
      throw new ProxyFailure(
        `the proxy ${proxy.host} cannot be reached (${codeOf(error) ?? messageOf(error)})`,
      );
    });
    if (tunnel.statusCode === 200) return tunnel;
    tunnel.socket.on('error', () => {}).destroy();
    const advice = tunnel.statusCode === 407 ? '. Put its user and password in HTTPS_PROXY' : '';
    throw new ProxyFailure(
      `the proxy ${proxy.host} answered ${tunnel.statusCode} for ${params.path}${advice}`,
    );
  };
  return Object.assign(pool, { connect: open });
}

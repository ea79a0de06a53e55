import { createServer } from 'node:http';

// The benchmark runs outside vitest, and closes its servers itself.
const vitest = '__vitest_worker__' in globalThis ? await import('vitest') : undefined;

/** Thrown by a route to answer with an error. Unless `expected`, it is noted as a fault of the client. */
export class Refusal extends Error {
  constructor(status, body, { expected = false, headers = {} } = {}) {
    super(JSON.stringify(body));
    Object.assign(this, { answer: { status, body, headers }, expected });
  }
}

/**
 * A loopback HTTP server on which faults can be injected. It closes when the test ends, or by `close()`.
 *
 * `routes` maps `'POST /path/:name'` to a function from a request
 * `{ method, url, route, params, query, headers, body, json() }` to an answer `{ status, body, headers }`.
 * `rateLimited(until, request)` gives the network's own form of a 429, by the clock `now`.
 */
export async function serve(routes, { rateLimited = retryAfter, now = () => Date.now() } = {}) {
  const requests = [];
  const violations = [];
  let injected = [];

  async function act(request) {
    try {
      const route = routes[request.route];
      if (!route) throw new Refusal(404, { error: 'no such route' });
      return await route(request);
    } catch (error) {
      if (!error.expected) violations.push(`${request.route}: ${error.answer ? error.message : error.stack}`);
      return error.answer ?? { status: 500, body: { error: error.message } };
    }
  }

  /** The answer to give: `undefined` leaves the client waiting, and `'reset'` cuts it off. */
  async function answerTo(request) {
    const nth = requests.filter(({ route }) => route === request.route).length;
    const rule = injected.find((rule) => rule.route === request.route && nth >= rule.nth && rule.times > 0);
    if (!rule) return act(request);
    rule.times -= 1;
    rule.hits += 1;
    if (rule.afterActing) await act(request);
    await rule.onHit?.(request);
    if (rule.fault === 'hang') return undefined;
    if (rule.fault === '5xx') return { status: 503, body: { error: 'Service Unavailable' } };
    if (rule.fault !== '429') return rule.fault;
    rule.until = new Date(now() + (rule.seconds ?? 0) * 1000);
    return rateLimited(rule.until, request);
  }

  const server = createServer(async (incoming, response) => {
    const chunks = await incoming.toArray().catch(() => undefined);
    if (!chunks) return;
    const request = describe(incoming, Buffer.concat(chunks), Object.keys(routes));
    requests.push(request);
    const answer = await answerTo(request);
    if (answer === 'reset') incoming.socket.destroy();
    else if (answer) reply(response, answer);
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  const close = () => new Promise((closed) => server.close(closed).closeAllConnections());
  vitest?.onTestFinished(close);

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    routes: Object.keys(routes),
    /** Every whole request that arrived. */
    requests,
    /** What the client did wrong. A test expects none. */
    violations,
    close,
    /**
     * Injects a fault into a route from its `nth` request on, `times` times. `fault` is `'5xx'`, `'429'`
     * (for `seconds`), `'hang'`, `'reset'` or an answer. With `afterActing` the server does the work first.
     */
    inject(rule) {
      injected.push({ nth: 1, times: 1, hits: 0, ...rule });
      return injected.at(-1);
    },
    heal: () => void (injected = []),
  };
}

function describe(incoming, body, patterns) {
  const { method, headers } = incoming;
  const url = new URL(incoming.url, `http://${headers.host}`);
  const line = `${method} ${url.pathname}`;
  const match = (pattern) => new RegExp(`^${pattern.replace(/:(\w+)/g, '(?<$1>[^/]+)')}$`).exec(line);
  const route = patterns.find(match) ?? line;
  return {
    method,
    url,
    route,
    params: { ...(patterns.includes(route) && match(route).groups) },
    query: Object.fromEntries(url.searchParams),
    headers,
    body,
    at: Date.now(),
    json() {
      if (!headers['content-type']?.startsWith('application/json'))
        throw new Refusal(415, { error: 'not JSON' });
      return JSON.parse(body.toString());
    },
  };
}

/** The fields of a multipart body. A file's value is a `File`, also where only its type marks it as one. */
export function formOf({ body, headers }) {
  const named = body
    .toString('latin1')
    .replace(/(; name="\w+")(\r\ncontent-type: app)/i, '$1; filename="blob"$2');
  const options = { headers: { 'content-type': headers['content-type'] } };
  return new Response(Buffer.from(named, 'latin1'), options).formData();
}

function reply(response, { status = 200, body = {}, headers = {} }) {
  response.writeHead(status, { 'content-type': 'application/json', ...headers });
  response.end(typeof body === 'string' ? body : JSON.stringify(body));
}

function retryAfter(until) {
  const seconds = Math.max(0, Math.ceil((until - Date.now()) / 1000));
  return { status: 429, headers: { 'retry-after': String(seconds) }, body: { error: 'Too Many Requests' } };
}

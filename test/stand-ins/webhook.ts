import { httpFault } from '../../src/plugins/destinations/fault.js';
import { serve } from './server.js';

/** The simplest destination that an extension can add: one request, and no way to look a post up. */
export async function webhookStandIn(extras = {}) {
  const received = [];
  const server = await serve({
    'POST /hook': (request) => ({ body: { id: received.push(request.json()) } }),
  });
  const destination = {
    name: 'hook',
    limits: { bytes: 10_000_000, seconds: 600, text: 2000 },
    async send(message, { signal, now }) {
      const headers = { 'content-type': 'application/json' };
      const body = JSON.stringify(message);
      const response = await fetch(`${server.url}/hook`, { method: 'POST', headers, body, signal });
      if (!response.ok) throw httpFault(response, now(), await response.text());
      const { id } = await response.json();
      return { ref: id, url: `https://hook.example/${id}` };
    },
    ...extras,
  };
  return { name: 'hook', server, destination, posts: () => received };
}

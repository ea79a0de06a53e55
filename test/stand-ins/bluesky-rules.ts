import { createHash, randomBytes } from 'node:crypto';
import { atproto } from '../../src/steps/post/bluesky/xrpc.js';
import { Refusal } from './server.js';

export const refusal = (status, error, message, options) => new Refusal(status, { error, message }, options);

/** Makes routes of XRPC methods, and validates each request and response against the published lexicon. */
export function xrpcRoutes(methods) {
  const { lexicons, jsonToLex } = atproto();
  return Object.fromEntries(
    Object.entries(methods).map(([nsid, method]) => {
      const definition = lexicons.getDefOrThrow(nsid);
      const route = async (request) => {
        if (!definition.input && request.body.length > 0)
          throw refusal(400, 'InvalidRequest', 'No body is expected');
        const input = definition.input && request.json();
        const params = paramsOf(request.url, definition.parameters?.properties ?? {});
        lawful(() => lexicons.assertValidXrpcParams(nsid, params));
        if (input) lawful(() => lexicons.assertValidXrpcInput(nsid, jsonToLex(input)));
        const body = JSON.parse(JSON.stringify(await method({ ...params, ...input }, bearerOf(request))));
        lexicons.assertValidXrpcOutput(nsid, jsonToLex(body));
        return { body };
      };
      return [`${definition.type === 'query' ? 'GET' : 'POST'} /xrpc/${nsid}`, route];
    }),
  );
}

export function checkRecord(collection, rkey, record) {
  const { lexicons, jsonToLex } = atproto();
  lawful(() => lexicons.assertValidRecord(collection, jsonToLex(record)));
  if (!/^[2-7a-j][2-7a-z]{12}$/.test(rkey)) throw refusal(400, 'InvalidRequest', 'The key is no TID');
}

export const bearerOf = ({ headers }) => /^Bearer (.+)$/.exec(headers.authorization ?? '')?.[1];

export function jwt(claims) {
  const parts = [{ alg: 'HS256' }, claims].map((part) => Buffer.from(JSON.stringify(part)));
  return [...parts, randomBytes(16)].map((part) => part.toString('base64url')).join('.');
}

/** A version 1 CID in base 32. The codec is 0x55 for a blob, and 0x71 for a record. */
export function cidOf(content, codec = 0x71) {
  const bytes = [1, codec, 0x12, 32, ...createHash('sha256').update(content).digest()];
  const bits = bytes.map((byte) => byte.toString(2).padStart(8, '0')).join('');
  const digit = (group) => 'abcdefghijklmnopqrstuvwxyz234567'[parseInt(group.padEnd(5, '0'), 2)];
  return `b${bits.replace(/.{1,5}/g, digit)}`;
}

function paramsOf({ searchParams }, declared) {
  return Object.fromEntries(
    [...searchParams].map(([name, value]) => {
      const type = declared[name]?.type;
      if (!type) throw refusal(400, 'InvalidRequest', `No parameter ${name}`);
      return [
        name,
        type === 'array' ? searchParams.getAll(name) : type === 'string' ? value : JSON.parse(value),
      ];
    }),
  );
}

function lawful(check) {
  try {
    check();
  } catch (error) {
    throw refusal(400, 'InvalidRequest', error.message);
  }
}

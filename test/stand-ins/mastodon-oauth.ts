import { randomUUID } from 'node:crypto';
import { refusal } from './mastodon-rules.js';

const fieldsOf = ({ body }) => Object.fromEntries(new URLSearchParams(String(body)));

/** Registering an application and authorizing it. The token then has the scopes that were authorized. */
export function oauthRoutes(behaviour, token) {
  const applications = new Map();
  const grants = new Map();
  return {
    'POST /api/v1/apps'(request) {
      const { client_name, redirect_uris, scopes = 'read' } = fieldsOf(request);
      if (!client_name || !redirect_uris) throw refusal(422, "Validation failed: can't be blank");
      const body = { client_id: randomUUID(), client_secret: randomUUID() };
      applications.set(body.client_id, { ...body, redirect_uris, scopes: scopes.split(' ') });
      return { body };
    },
    /** The page that a browser ends on, once the owner has signed in and agreed. */
    'GET /oauth/authorize'({ query: { client_id, redirect_uri, response_type, scope = 'read' } }) {
      const application = applications.get(client_id);
      if (!application || application.redirect_uris !== redirect_uri) throw refusal(400, 'invalid_client');
      if (response_type !== 'code') throw refusal(400, 'unsupported_response_type');
      const scopes = scope.split(' ');
      if (!scopes.every((each) => application.scopes.includes(each))) throw refusal(400, 'invalid_scope');
      const code = randomUUID();
      grants.set(code, { client_id, redirect_uri, scopes });
      return { body: code };
    },
    'POST /oauth/token'(request) {
      const { grant_type, client_id, client_secret, redirect_uri, code } = fieldsOf(request);
      if (grant_type !== 'authorization_code') throw refusal(400, 'unsupported_grant_type');
      if (!client_secret || applications.get(client_id)?.client_secret !== client_secret)
        throw refusal(401, 'invalid_client');
      const grant = grants.get(code);
      if (grant?.client_id !== client_id || grant.redirect_uri !== redirect_uri)
        throw refusal(400, 'invalid_grant', { expected: true });
      grants.delete(code);
      behaviour.scopes = grant.scopes;
      return { body: { access_token: token, token_type: 'Bearer', scope: grant.scopes.join(' ') } };
    },
  };
}

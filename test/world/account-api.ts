import { PASSWORD } from './device.ts';
import { randomId, sha256 } from './raw-device.ts';

export const FIRST_PASSWORD = 'given by the operator';

/** Calls the account API as a plain REST client would. `route` is such as `PUT /users/me`. */
export async function callApi(world, route, { token, body, headers } = {}) {
  const [method, path] = route.split(' ');
  const response = await fetch(`${world.address}/api${path}`, {
    method,
    redirect: 'manual',
    headers: {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(body && { 'content-type': 'application/json' }),
      ...headers,
    },
    body: body && JSON.stringify(body),
  });
  const text = await response.text();
  const json = text ? JSON.parse(text) : undefined;
  return {
    status: response.status,
    headers: response.headers,
    body: json,
    code: json?.code,
    token: json?.accessToken,
  };
}

export const logIn = (world, { email }, password = PASSWORD, headers = {}) =>
  callApi(world, 'POST /auth/login', { body: { email, password }, headers });

/** A user who has bound no device, and has changed their first password to `PASSWORD`. */
export async function loggedInUser(world, details) {
  const user = await world.addUser({ password: FIRST_PASSWORD, ...details });
  const { token } = await logIn(world, user, FIRST_PASSWORD);
  await callApi(world, 'PUT /auth/change-password', { token, body: { password: PASSWORD } });
  return { user, token, call: (route, body) => callApi(world, route, { token, body }) };
}

/** Goes as far as the provider's answer. `finish` sends the callback, with any changes. */
export async function beginSignOn(world, provider, redirectUri = 'app.immich:///oauth-callback') {
  const [state, codeVerifier] = [randomId(), randomId() + randomId()];
  const started = await callApi(world, 'POST /oauth/authorize', {
    body: { redirectUri, state, codeChallenge: sha256(codeVerifier) },
  });
  const url = await provider.visit(started.body.url);
  return {
    url,
    state,
    finish: (changes) =>
      callApi(world, 'POST /oauth/callback', { body: { url, state, codeVerifier, ...changes } }),
  };
}

export const signOn = async (world, provider) => (await beginSignOn(world, provider)).finish();

import { HandfastError, toBase64Url, toUtf8 } from '@handfast/protocol';
import { readAddress } from '../address.ts';
import type { ApiOptions, Call } from './api.ts';
import type { AccountContext } from './context.ts';
import type { AccountKeeper } from './keeper.ts';
import type { Route } from './route.ts';

export interface SignOnOptions {
  /** One of the server's `oauth.redirectUris`. */
  redirectUri: string;
  /** Shows the provider's page. Resolves to the whole URL that it sends back, or to nothing if the person gives up. */
  open(url: string): Promise<string | undefined>;
}

interface LoginReply {
  accessToken: string;
  userId: string;
  userEmail: string;
  name: string;
  shouldChangePassword: boolean;
}

/** The longest that an operator can let a login wait for a bound device's approval. */
const APPROVAL_MS = 300_000;

const parameter = (url: string, name: string) => new RegExp(`[?&]${name}=([^&#]*)`).exec(url)?.[1];

function routeFor(keeper: AccountKeeper, way: 'passwordLogin' | 'singleSignOn'): Route {
  if (!keeper.route || keeper.session) throw new HandfastError('invalid_state');
  if (!keeper.stored.server?.[way]) throw new HandfastError('login_disabled');
  return keeper.route;
}

async function finish(
  { label }: AccountContext,
  keeper: AccountKeeper,
  route: Route,
  call: Call,
  options: ApiOptions,
): Promise<void> {
  const heldMs = keeper.stored.server?.identityKey ? APPROVAL_MS : 0;
  const reply = await route.send<LoginReply>(call, { ...options, headers: label, heldMs });
  const { accessToken: token, userId: id, userEmail: email, name, shouldChangePassword } = reply;
  if (typeof token !== 'string' || !token) throw new HandfastError('bad_response');
  if (route !== keeper.route) {
    // The person has moved on, perhaps to another server, which must never see this token.
    await route.send('POST /auth/logout', { token }).catch(() => {});
    throw new HandfastError('cancelled');
  }
  await keeper.replace({
    ...keeper.stored,
    session: { token, user: { id, email, name, shouldChangePassword } },
  });
  await keeper.refresh();
}

export function logIn(
  context: AccountContext,
  keeper: AccountKeeper,
  email: string,
  password: string,
): Promise<void> {
  return finish(context, keeper, routeFor(keeper, 'passwordLogin'), 'POST /auth/login', {
    body: { email: email.trim(), password },
    refusal: 'wrong_credentials',
  });
}

/** The server chooses this address, and the app hands it to a browser. */
function checkProvider(url: string): void {
  try {
    readAddress(/^https?:\/\/[^/?#]+/.exec(url)?.[0] ?? '');
  } catch {
    throw new HandfastError('sign_on_failed', { detail: "The provider's address is not https://" });
  }
}

export async function signOn(
  context: AccountContext,
  keeper: AccountKeeper,
  { redirectUri, open }: SignOnOptions,
): Promise<void> {
  const { platform } = context;
  const route = routeFor(keeper, 'singleSignOn');
  const state = toBase64Url(platform.randomBytes(32));
  const codeVerifier = toBase64Url(platform.randomBytes(32));
  const codeChallenge = toBase64Url(await platform.sha256(toUtf8(codeVerifier)));
  const refusal = 'sign_on_failed';
  const started = await route.send<{ url: string }>('POST /oauth/authorize', {
    body: { redirectUri, state, codeChallenge },
    refusal,
  });
  checkProvider(started.url);

  const url = await (async () => open(started.url))().catch((cause) => {
    throw new HandfastError('sign_on_interrupted', { cause });
  });
  if (!url) throw new HandfastError('sign_on_interrupted');
  if (parameter(url, 'state') !== state) throw new HandfastError(refusal, { detail: 'The state is wrong' });
  const detail = parameter(url, 'error');
  if (detail)
    throw new HandfastError(detail === 'access_denied' ? 'sign_on_interrupted' : refusal, { detail });
  await finish(context, keeper, route, 'POST /oauth/callback', {
    body: { url, state, codeVerifier },
    refusal,
  });
}

import { HandfastError, isHandfastError, type PublicJwk } from '@handfast/protocol';
import { readAddress } from '../address.ts';
import { type Api, addressOf } from './api.ts';
import type { AccountServer } from './state.ts';

type Found = Pick<AccountServer, 'endpoint' | 'identityKey'>;

interface Discovery {
  api?: { endpoint?: unknown };
  identityKey?: PublicJwk;
}

/** A browser reports a missing document that has no CORS headers as a network failure, so that passes too. */
function passOver(error: unknown): undefined {
  if (isHandfastError(error, 'certificate', 'timeout', 'cancelled', 'rate_limited')) throw error;
  return undefined;
}

/** Gives nothing for an endpoint that is malformed, or less protected than the address that named it. */
function resolve(address: string, endpoint: unknown): string | undefined {
  if (typeof endpoint !== 'string') return undefined;
  const [scheme, , host] = address.split('/');
  const whole = endpoint.includes('://')
    ? endpoint
    : endpoint.startsWith('//')
      ? scheme + endpoint
      : endpoint.startsWith('/')
        ? `${scheme}//${host}${endpoint}`
        : `${address}/${endpoint.replace(/^\.\//, '')}`;
  try {
    const found = readAddress(whole);
    return scheme === 'https:' && !found.startsWith(scheme) ? undefined : found;
  } catch {
    return undefined;
  }
}

/** Finds the API from an address that a person typed. A Handfast server also has to vouch for the place. */
export async function discover(api: Api, typed: string): Promise<Found> {
  const address = addressOf(readAddress(typed));
  const wellKnown = (at: string, name: string) =>
    api.send<Discovery>(at, `GET /.well-known/${name}`).catch(passOver);
  const own = await wellKnown(address, 'handfast');
  const named = resolve(address, (own?.api ?? (await wellKnown(address, 'immich'))?.api)?.endpoint);

  let failure: unknown;
  for (const endpoint of new Set([named ?? `${address}/api`, `${address}/api`])) {
    const ping = await api.send<{ res?: string }>(endpoint, 'GET /server/ping').catch((error) => {
      failure ??= error;
      return passOver(error);
    });
    if (ping?.res !== 'pong') continue;

    const home = addressOf(endpoint);
    const identityKey = own?.identityKey ?? (await wellKnown(home, 'handfast'))?.identityKey;
    if (!identityKey) return { endpoint, identityKey };
    await api.greet(home, identityKey);
    return { endpoint: `${home}/api`, identityKey };
  }
  throw isHandfastError(failure, 'network', 'server_busy') ? failure : new HandfastError('not_a_server');
}

/** Reads what the server offers now. `expected` is the version that the app was written for. */
export async function describeServer(
  found: Found,
  expected: string,
  read: (path: `/${string}`) => Promise<Record<string, unknown>>,
): Promise<AccountServer> {
  const [{ major, minor, patch }, config, features] = await Promise.all([
    read('/server/version'),
    read('/server/config'),
    read('/server/features'),
  ]);
  const [ownMajor, ownMinor] = expected.split('.').map(Number);
  const buttonText = String(config.oauthButtonText ?? '');
  return {
    endpoint: found.endpoint,
    identityKey: found.identityKey,
    version: `${major}.${minor}.${patch}`,
    mismatch: major !== ownMajor ? 'major' : minor !== ownMinor ? 'minor' : undefined,
    passwordLogin: features.passwordLogin === true,
    singleSignOn: features.oauth ? { buttonText, autoLaunch: features.oauthAutoLaunch === true } : undefined,
    message: String(config.loginPageMessage ?? ''),
  };
}

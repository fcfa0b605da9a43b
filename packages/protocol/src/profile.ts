import { decodeJson, encodeJson } from './encoding.ts';
import type { PublicJwk } from './jws.ts';

/** What `handfast profile` prints: the shape of REL-ID's `agent_info.json`. */
export interface ConnectionProfile {
  RelIds: { Name: string; RelId: string }[];
  Profiles: { Name: string; Host: string; Port: string | number; RelId?: string }[];
}

export interface PinnedServer {
  /** No trailing slash, and no port where it is the scheme's default. */
  url: string;
  key: PublicJwk;
}

const NAME = 'handfast';
const VERSION = 'hf1.';
const DEFAULT_PORT = { http: 80, https: 443 };
const COORDINATE = /^[\w-]{43}$/;

export function writeProfile(server: {
  scheme: 'http' | 'https';
  host: string;
  port?: number;
  path: string;
  key: PublicJwk;
}): ConnectionProfile {
  const { scheme, host, port = DEFAULT_PORT[scheme], path, key } = server;
  const RelId = VERSION + encodeJson({ scheme, path, x: key.x, y: key.y });
  return {
    RelIds: [{ Name: NAME, RelId }],
    Profiles: [{ Name: NAME, Host: host, Port: String(port), RelId: NAME }],
  };
}

/** Returns nothing for anything that is not a Handfast profile. */
export function readProfile(profile: ConnectionProfile): PinnedServer | undefined {
  try {
    const [entry] = profile.RelIds;
    const address = profile.Profiles.find(({ Name }) => Name === entry?.Name);
    if (!address || !entry?.RelId.startsWith(VERSION)) return undefined;

    const { scheme, path, x, y } = decodeJson(entry.RelId.slice(VERSION.length)) as Record<string, string>;
    const name = address.Host.trim().toLowerCase();
    const host = /^[\da-f]*:[\da-f]*:[\da-f:.]*$/.test(name) ? `[${name}]` : name;
    const port = Number(address.Port);
    if (scheme !== 'http' && scheme !== 'https') return undefined;
    if (!/^([\w.-]+|\[[\da-f:.]+\])$/.test(host) || !Number.isInteger(port) || port < 1 || port > 65535) {
      return undefined;
    }
    if (path === undefined || !/^(\/[\w.~%-]+)*$/.test(path)) return undefined;
    if (!x || !y || !COORDINATE.test(x) || !COORDINATE.test(y)) return undefined;

    const url = `${scheme}://${host}${port === DEFAULT_PORT[scheme] ? '' : `:${port}`}${path}`;
    return { url, key: { kty: 'EC', crv: 'P-256', x, y } };
  } catch {
    return undefined;
  }
}

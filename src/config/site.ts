import { isIP } from 'node:net';
import { SetupError } from '../setup-error.ts';
import type { Config } from './schema.ts';

/** Where devices reach this server. Nothing here comes from a request's headers. */
export interface Site {
  /** The public URL, with no trailing slash. It is also the issuer of tokens and receipts. */
  url: string;
  /** Every address that proofs may name, the public URL first. */
  urls: string[];
  /** The public URL's path: empty, or such as `/auth`. */
  prefix: string;
}

const LOOPBACK_NAMES = ['localhost', '127.0.0.1', '[::1]'];

export function isLoopback(host: string): boolean {
  return [...LOOPBACK_NAMES, '::1'].includes(host) || (isIP(host) === 4 && host.startsWith('127.'));
}

function isLocal(host: string): boolean {
  if (isIP(host) === 4) return /^(10|192\.168|172\.(1[6-9]|2\d|3[01]))\./.test(host);
  return /^\[f[cd][\da-f]{2}:|\.(local|internal|home\.arpa)$/.test(host);
}

export function checkAddresses({ publicUrl, allowLocalHttp, demo, host }: Config): void {
  if (demo && !isLoopback(host)) {
    throw new SetupError(
      'host: the demo shows codes to anyone who can reach it, so it listens on loopback only.',
    );
  }
  if (!publicUrl) return;

  const { protocol, hostname, search, hash, username, pathname } = new URL(publicUrl);
  if (search || hash || username || !/^(\/[\w.~%-]+)*\/*$/.test(pathname)) {
    throw new SetupError(
      'publicUrl: give a scheme, a host and at most a plain path, such as https://example.com/auth.',
    );
  }
  if (isLoopback(hostname)) return;
  if (demo) throw new SetupError('publicUrl: the demo runs on loopback only. Unset it, or leave out --demo.');
  if (protocol === 'http:' && !(allowLocalHttp && isLocal(hostname))) {
    const optIn = isLocal(hostname) ? ', or set allowLocalHttp: true for a trial on your own network' : '';
    throw new SetupError(`publicUrl: plain http:// would expose passwords and codes. Use https://${optIn}.`);
  }
}

export function siteAt(publicUrl: string): Site {
  const parsed = new URL(publicUrl);
  const prefix = parsed.pathname.replace(/\/+$/, '');
  const url = parsed.origin + prefix;
  // They all lead to the same machine, and emulators and scripts use whichever they like.
  const twins = LOOPBACK_NAMES.includes(parsed.hostname)
    ? LOOPBACK_NAMES.map((name) => url.replace(parsed.hostname, name))
    : [];
  return { url, urls: [...new Set([url, ...twins])], prefix };
}

export const localUrl = (port: number): string => `http://localhost:${port}`;

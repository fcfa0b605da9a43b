import { isHandfastError, SESSION_END_REASONS } from '@handfast/protocol';
import { readAddress } from './address.ts';
import type { Platform } from './platform.ts';

/** Other addresses of one server. Each has to be its `publicUrl` or in its `additionalUrls`. */
export interface Endpoints {
  /** Tried first, while the platform names this network. */
  local?: { network: string; address: string } | undefined;
  /** Tried in order. */
  external?: string[] | undefined;
}

export async function networkName(platform: Platform): Promise<string | undefined> {
  return platform.networkName?.().catch(() => undefined);
}

/** Tries the addresses in order of preference, `home` last, and gives the first success. */
export async function firstEndpoint<T>(
  platform: Platform,
  { local, external = [] }: Endpoints,
  home: string,
  attempt: (address: string) => Promise<T>,
): Promise<T> {
  const near = local?.network && local.network === (await networkName(platform)) ? [local.address] : [];
  const failures: unknown[] = [];
  for (const address of new Set([...[...near, ...external].map(readAddress), home])) {
    try {
      return await attempt(address);
    } catch (error) {
      failures.push(error);
    }
  }
  // One address's proxy may drop the credentials, so a refusal counts only once no other has taken them.
  throw failures.find((error) => isHandfastError(error, ...SESSION_END_REASONS)) ?? failures.pop();
}

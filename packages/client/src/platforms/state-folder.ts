import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DeviceStorage, KeyStore } from '../platform.ts';
import { P256, toDeviceKey } from './web-crypto.ts';

/** Files that only their owner can read. Synchronous, so an update is atomic within the process. */
export function stateFolder(folder: string): { storage: DeviceStorage; keys: KeyStore } {
  const pathOf = (name: string) => join(folder, `${name}.json`);

  function read(name: string): string | undefined {
    try {
      return readFileSync(pathOf(name), 'utf8');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw error;
    }
  }

  function write(name: string, text: string): void {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const draft = `${pathOf(name)}.${randomUUID()}`;
    writeFileSync(draft, text, { mode: 0o600, flush: true });
    renameSync(draft, pathOf(name));
  }

  return {
    storage: {
      read: async (name) => read(name),
      update: async (name, change) => write(name, change(read(name))),
    },
    keys: {
      async create(alias) {
        const { privateKey } = await crypto.subtle.generateKey(P256, true, ['sign', 'verify']);
        const jwk = await crypto.subtle.exportKey('jwk', privateKey);
        write(alias, JSON.stringify(jwk));
        return toDeviceKey(privateKey, jwk);
      },
      async open(alias) {
        const stored = read(alias);
        if (stored === undefined) return undefined;
        const jwk: JsonWebKey = JSON.parse(stored);
        return toDeviceKey(await crypto.subtle.importKey('jwk', jwk, P256, false, ['sign']), jwk);
      },
      remove: async (alias) => rmSync(pathOf(alias), { force: true }),
    },
  };
}

import type { DeviceStorage, KeyStore } from '@handfast/client';
import { fromBase64Url, toBase64Url } from '@handfast/protocol';
import { newSecretKey, toDeviceKey } from './p256.ts';
import { missing, peer } from './peers.ts';

// No `cloudSync` key: version 10 on iOS takes even `false` for yes.
const PROTECTION = {
  accessible: 'AccessibleAfterFirstUnlockThisDeviceOnly',
  storage: 'KeystoreAESGCM_NoAuth',
};

const entry = (name: string) => ({ service: `handfast.${name}` });

async function read(name: string): Promise<string | undefined> {
  const found = await peer('keychain').getGenericPassword(entry(name));
  return found ? found.password : undefined;
}

async function write(name: string, text: string): Promise<void> {
  const stored = await peer('keychain').setGenericPassword('handfast', text, {
    ...entry(name),
    ...PROTECTION,
  });
  if (!stored) throw new Error('The keychain did not store the entry');
}

/** Version 10 loads without its native half, and fails only on first use. */
export async function checkKeychain(): Promise<void> {
  const keychain = peer('keychain');
  let reading: Promise<unknown>;
  try {
    reading = keychain.getGenericPassword(entry('check'));
  } catch (cause) {
    throw missing('keychain', cause);
  }
  await reading.catch(() => {});
}

export const keychainKeys: KeyStore = {
  async create(alias) {
    const secretKey = newSecretKey();
    await write(alias, toBase64Url(secretKey));
    return toDeviceKey(secretKey);
  },
  async open(alias) {
    const stored = await read(alias);
    return stored === undefined ? undefined : toDeviceKey(fromBase64Url(stored));
  },
  remove: async (alias) => void (await peer('keychain').resetGenericPassword(entry(alias))),
};

let lastUpdate: Promise<unknown> = Promise.resolve();

const spareOf = (name: string) => `${name}.spare`;
const readEither = async (name: string) => (await read(name)) ?? read(spareOf(name));

export const keychainStorage: DeviceStorage = {
  read: (name) => lastUpdate.then(() => readEither(name)),
  update(name, change) {
    const updating = lastUpdate.then(async () => {
      // On iOS a write deletes and then inserts, so an app killed in between would lose its only copy.
      const main = await read(name);
      const text = change(main ?? (await read(spareOf(name))));
      for (const copy of main === undefined ? [name] : [spareOf(name), name]) await write(copy, text);
    });
    lastUpdate = updating.catch(() => {});
    return updating;
  },
};

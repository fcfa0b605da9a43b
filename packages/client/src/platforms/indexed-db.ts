import type { DeviceStorage, KeyStore } from '../platform.ts';
import { P256, toDeviceKey } from './web-crypto.ts';

const NAME = 'handfast';
type Table = 'keys' | 'records';

function openDatabase(): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(NAME, 1);
    opening.onupgradeneeded = () => {
      opening.result.createObjectStore('keys');
      opening.result.createObjectStore('records');
    };
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error);
  });
}

// Opened for each use: a connection that is kept dies silently when the browser clears site data.
async function transact<T>(
  table: Table,
  mode: IDBTransactionMode,
  work: (store: IDBObjectStore) => IDBRequest<T>,
): Promise<T> {
  const database = await openDatabase();
  try {
    return await new Promise((resolve, reject) => {
      const transaction = database.transaction(table, mode, { durability: 'strict' });
      const request = work(transaction.objectStore(table));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } finally {
    database.close();
  }
}

/** Keys that scripts can use but never read. */
export const indexedDbKeys: KeyStore = {
  async create(alias) {
    const { privateKey, publicKey } = await crypto.subtle.generateKey(P256, false, ['sign', 'verify']);
    const jwk = await crypto.subtle.exportKey('jwk', publicKey);
    await transact('keys', 'readwrite', (store) => store.put({ privateKey, jwk }, alias));
    // Asks the browser not to evict the key. It may say no, and then a lost key is detected later.
    void navigator.storage?.persist?.().catch(() => {});
    return toDeviceKey(privateKey, jwk);
  },
  async open(alias) {
    const stored = await transact<{ privateKey?: CryptoKey; jwk: JsonWebKey } | undefined>(
      'keys',
      'readonly',
      (store) => store.get(alias),
    );
    return stored?.privateKey && toDeviceKey(stored.privateKey, stored.jwk);
  },
  remove: (alias) => transact('keys', 'readwrite', (store) => store.delete(alias)),
};

export function indexedDbStorage(): DeviceStorage {
  const tabs = typeof BroadcastChannel === 'undefined' ? undefined : new BroadcastChannel(NAME);
  return {
    read: (name) => transact<string | undefined>('records', 'readonly', (store) => store.get(name)),
    async update(name, change) {
      await transact('records', 'readwrite', (store) => {
        const reading = store.get(name);
        reading.onsuccess = () => store.put(change(reading.result), name);
        return reading;
      });
      tabs?.postMessage(name);
    },
    watch(name, changed) {
      const listener = ({ data }: MessageEvent) => data === name && changed();
      tabs?.addEventListener('message', listener);
      return () => tabs?.removeEventListener('message', listener);
    },
  };
}

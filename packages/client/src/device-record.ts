import { canonicalName, HandfastError, type PinnedServer, toBase64Url } from '@handfast/protocol';
import type { DeviceKey, Platform } from './platform.ts';

interface StoredAccount {
  /** Names the device key and the LDA key. */
  alias: string;
  /** The user name for display. */
  user: string;
  /** Every canonical name that leads to this account. */
  names: string[];
  bound: boolean;
}

/** What a device keeps about one server. This is a released format: see docs/architecture.md. */
export interface StoredRecord {
  version: 1;
  /** The most recently used first. */
  accounts: StoredAccount[];
  language?: string | undefined;
  session?: { token: string; alias: string } | undefined;
}

export interface AccountKey extends DeviceKey {
  alias: string;
}

/** Keys made for names that were tried but never bound. A few are kept, since a code belongs to its key. */
const UNBOUND_KEYS_KEPT = 5;

function parse(stored: string | undefined): StoredRecord {
  const record: StoredRecord = stored === undefined ? { version: 1, accounts: [] } : JSON.parse(stored);
  if (record.version !== 1) throw new Error('The device state was written by a newer release');
  return record;
}

export async function storing<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    throw new HandfastError('storage_unavailable', { detail: String(cause), cause });
  }
}

export class DeviceRecord {
  private readonly platform: Platform;
  private readonly name: string;

  constructor(platform: Platform, server: PinnedServer) {
    this.platform = platform;
    this.name = `server-${server.key.x.slice(0, 16)}`;
  }

  read(): Promise<StoredRecord> {
    return storing(async () => parse(await this.platform.storage.read(this.name)));
  }

  update(change: (record: StoredRecord) => void): Promise<void> {
    return storing(() =>
      this.platform.storage.update(this.name, (stored) => {
        const record = parse(stored);
        change(record);
        return JSON.stringify(record);
      }),
    );
  }

  watch(changed: () => void): (() => void) | undefined {
    return this.platform.storage.watch?.(this.name, changed);
  }

  /** Fails with `device_key_lost`, and forgets the account, when the platform no longer has the key. */
  async open(alias: string): Promise<AccountKey> {
    const key = await storing(() => this.platform.keys.open(alias));
    if (key) return { alias, jwk: key.jwk, sign: (data) => key.sign(data) };
    await this.forget(alias);
    throw new HandfastError('device_key_lost');
  }

  /** The key for this name, made on first use. */
  async keyFor(user: string): Promise<AccountKey> {
    const name = canonicalName(user);
    const find = ({ accounts }: StoredRecord) => accounts.find(({ names }) => names.includes(name));
    const known = find(await this.read());
    if (known) return this.open(known.alias);

    let alias = `key-${toBase64Url(this.platform.randomBytes(12))}`;
    let unused: string[] = [];
    await storing(() => this.platform.keys.create(alias));
    await this.update((record) => {
      const fromAnotherTab = find(record);
      if (fromAnotherTab) {
        unused = [alias];
        alias = fromAnotherTab.alias;
        return;
      }
      record.accounts.unshift({ alias, user, names: [name], bound: false });
      const unbound = record.accounts.filter(({ bound }) => !bound);
      unused = unbound.slice(UNBOUND_KEYS_KEPT).map((account) => account.alias);
    });
    for (const stale of unused) await this.forget(stale);
    return this.open(alias);
  }

  /** Marks the key as bound and its account as the most recent. */
  remember(alias: string, account: { username: string; email: string }): Promise<void> {
    const names = [account.username, account.email].map(canonicalName);
    return this.update((record) => {
      const others = record.accounts.filter((other) => other.alias !== alias);
      record.accounts = [{ alias, user: account.username, names, bound: true }, ...others];
    });
  }

  async forget(alias: string): Promise<void> {
    await this.update((record) => {
      record.accounts = record.accounts.filter((account) => account.alias !== alias);
      if (record.session?.alias === alias) record.session = undefined;
    });
    // A key that nothing points to is harmless, so a store that cannot delete it stops nothing.
    await Promise.allSettled([this.platform.keys.remove(alias), this.platform.lda?.forget?.(alias)]);
  }
}

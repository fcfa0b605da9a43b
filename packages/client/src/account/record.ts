import { storing } from '../device-record.ts';
import type { Endpoints } from '../endpoints.ts';
import type { DeviceStorage } from '../platform.ts';
import type { AccountServer, AccountUser } from './state.ts';

export interface StoredSession {
  token: string;
  user: AccountUser;
  appLock?: { credentialId?: string } | undefined;
}

/** This is a released format. It is written whole, so a token is never beside another server's address. */
export interface Stored {
  server?: AccountServer | undefined;
  endpoints?: Endpoints | undefined;
  session?: StoredSession | undefined;
}

const NAME = 'account';

function parse(text: string | undefined): Stored {
  const { version, ...stored } = text === undefined ? { version: 1 } : JSON.parse(text);
  if (version !== 1) throw new Error('The account state was written by a newer release');
  return stored;
}

/** With no storage, it keeps nothing. */
export class AccountRecord {
  private readonly storage: DeviceStorage | undefined;

  constructor(storage: DeviceStorage | undefined) {
    this.storage = storage;
  }

  read(): Promise<Stored> {
    return storing(async () => parse(await this.storage?.read(NAME)));
  }

  /** Given `before`, it gives way to another tab that has since logged in or out. */
  write(next: Stored, before?: Stored): Promise<void> {
    return storing(async () =>
      this.storage?.update(NAME, (text) => {
        const stored = parse(text);
        const overtaken = before && stored.session?.token !== before.session?.token;
        return JSON.stringify({ version: 1, ...(overtaken ? stored : next) });
      }),
    );
  }

  watch(changed: () => void): (() => void) | undefined {
    return this.storage?.watch?.(NAME, changed);
  }
}

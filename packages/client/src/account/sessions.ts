import { HandfastError } from '@handfast/protocol';
import type { AccountKeeper } from './keeper.ts';

/** Times are milliseconds since 1970, by the server's clock. */
export interface AccountSession {
  id: string;
  deviceModel: string;
  deviceType: string;
  createdAt: number;
  activeAt: number;
  current: boolean;
}

export interface AccountSessions {
  list(): Promise<AccountSession[]>;
  end(id: string): Promise<void>;
  endOthers(): Promise<void>;
}

type SessionRecord = Record<'id' | 'deviceType' | 'deviceOS' | 'createdAt' | 'updatedAt', string> & {
  current: boolean;
};

export function createSessions(keeper: AccountKeeper): AccountSessions {
  const session = () => keeper.require('signedIn');
  return {
    async list() {
      const records = await session().call<SessionRecord[]>('GET /sessions');
      // The server stores the two login headers under other names.
      return records.map(({ id, deviceType, deviceOS, createdAt, updatedAt, current }) => ({
        id,
        deviceModel: deviceType,
        deviceType: deviceOS,
        createdAt: Date.parse(createdAt),
        activeAt: Date.parse(updatedAt),
        current,
      }));
    },
    async end(id) {
      // With an empty id, the path would be the one that ends all the others.
      if (!/^[\w-]+$/.test(id)) throw new HandfastError('invalid_request', { field: 'id' });
      await session().call(`DELETE /sessions/${id}`);
    },
    async endOthers() {
      await session().call('DELETE /sessions');
    },
  };
}

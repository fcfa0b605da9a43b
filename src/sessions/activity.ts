import { lockAccount } from '../accounts/queries.ts';
import { SECOND } from '../clock.ts';
import type { Config } from '../config/schema.ts';
import { updateDevice } from '../devices/queries.ts';
import type { Scope, Transaction } from '../scope.ts';
import type { DeviceSession, Session } from './queries.ts';

/** Activity is written down at most this often, so that reads stay reads. A session can end this much early. */
const resolutionMs = ({ sessions }: Config) => Math.min(30, sessions.idleSeconds / 20) * SECOND;

export const isActivityStale = ({ config, now }: Scope, { activeAt }: Session): boolean =>
  now - activeAt >= resolutionMs(config);

/** Restarts the idle limit, unless it has already passed, and returns the session as it now is. */
export async function noteActivity(
  tx: Transaction,
  { session, account, device }: DeviceSession,
): Promise<Session> {
  await lockAccount(tx, account.id);
  await updateDevice(tx, device, { lastUsedAt: tx.now });
  const extended = await tx.db
    .updateTable('sessions')
    .set({ activeAt: tx.now, idleUntil: tx.now + tx.config.sessions.idleSeconds * SECOND })
    .where('id', '=', session.id)
    .where('idleUntil', '>', tx.now)
    .returningAll()
    .executeTakeFirst();
  return extended ?? session;
}

export function warningSeconds({ sessions }: Config): number {
  return Math.min(sessions.warningSeconds, sessions.idleSeconds / 2, sessions.absoluteSeconds / 2);
}

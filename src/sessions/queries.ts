import {
  type AuthMethod,
  HandfastError,
  type SessionSummary,
  type Session as SessionView,
} from '@handfast/protocol';
import { type Account, findAccount } from '../accounts/queries.ts';
import { ldaOf } from '../credentials/lda.ts';
import { countRecoveryCodes } from '../credentials/recovery-codes.ts';
import { holdOf } from '../devices/hold.ts';
import { type Device, findDevice } from '../devices/queries.ts';
import { sha256 } from '../keys/es256.ts';
import type { Scope } from '../scope.ts';
import type { Tables } from '../store/tables.ts';

export type Session = Tables['sessions'];

/** A live session, with the device that holds it and its account. */
export interface DeviceSession {
  session: Session;
  account: Account;
  device: Device;
}

export const methodsOf = ({ amr }: Pick<Session, 'amr'>) => amr.split(' ') as AuthMethod[];

export const deadlineOf = ({ idleUntil, expiresAt }: Session): number => Math.min(idleUntil, expiresAt);

/** Read afresh for every request, which is what makes revocation immediate on every replica. */
export async function authenticate(scope: Scope, token: string, jkt: string): Promise<DeviceSession> {
  const found = await scope.db
    .selectFrom('sessions')
    .innerJoin('devices', 'devices.id', 'sessions.deviceId')
    .selectAll('sessions')
    .select('devices.jkt')
    .where('tokenHash', '=', sha256(token))
    .executeTakeFirst();
  if (!found) throw new HandfastError('session_ended');
  const { jkt: boundTo, ...session } = found;
  if (boundTo !== jkt)
    throw new HandfastError('invalid_proof', { detail: 'The token belongs to another key.' });

  const account = await findAccount(scope, session.accountId);
  const device = account && (await findDevice(scope, account, session.deviceId));
  if (!account || !device) throw new HandfastError('device_removed');
  if (account.blockedAt) throw new HandfastError('account_blocked');
  if (session.endReason) throw new HandfastError(session.endReason);
  if (deadlineOf(session) <= scope.now) throw new HandfastError('session_expired');
  return { session, account, device };
}

export async function describeSession(
  scope: Scope,
  { session, account, device }: DeviceSession,
): Promise<SessionView> {
  const { id, username, email, name, language, passwordHash } = account;
  const recoveryCodesLeft = await countRecoveryCodes(scope, account, 'saved');
  return {
    id: session.id,
    account: { id, username, email, name, language, hasPassword: passwordHash !== null, recoveryCodesLeft },
    device: {
      id: device.id,
      name: device.name,
      ldaCredentialId: ldaOf(device)?.id ?? null,
      holdUntil: holdOf(scope, device),
    },
    amr: methodsOf(session),
  };
}

export async function listSessions(
  { db, now }: Scope,
  account: Account,
  currentId?: string,
): Promise<SessionSummary[]> {
  const rows = await db
    .selectFrom('sessions')
    .innerJoin('devices', 'devices.id', 'sessions.deviceId')
    .select([
      'sessions.id',
      'deviceId',
      'devices.name as deviceName',
      'amr',
      'sessions.createdAt',
      'activeAt',
    ])
    .where('sessions.accountId', '=', account.id)
    .where('endReason', 'is', null)
    .where('idleUntil', '>', now)
    .where('expiresAt', '>', now)
    .orderBy('sessions.createdAt', 'desc')
    .execute();
  return rows.map((row) => ({ ...row, amr: methodsOf(row), current: row.id === currentId }));
}

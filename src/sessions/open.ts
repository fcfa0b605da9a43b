import { randomBytes, randomUUID } from 'node:crypto';
import { type AuthMethod, HandfastError, type SessionGrant } from '@handfast/protocol';
import { findAccount } from '../accounts/queries.ts';
import { record } from '../audit/record.ts';
import { SECOND } from '../clock.ts';
import { deviceLockOut } from '../credentials/password-guess.ts';
import { findDeviceByKey, updateDevice } from '../devices/queries.ts';
import { sha256 } from '../keys/es256.ts';
import type { Transaction } from '../scope.ts';
import { issueAccessToken } from './access-token.ts';
import { accountChanged, endSessions } from './end.ts';
import { describeSession } from './queries.ts';

export interface Factors {
  /** The thumbprint of the key that signed this request. */
  deviceKey: string;
  /** What the server verified, or enrolled, in this flow. */
  second: Extract<AuthMethod, 'pwd' | 'lda'>[];
}

/** The one gate: no other function issues a device session. It reads the device and account afresh. */
export async function openSession(
  tx: Transaction,
  accountId: string,
  { deviceKey, second }: Factors,
): Promise<SessionGrant> {
  const account = await findAccount(tx, accountId);
  const device = await findDeviceByKey(tx, deviceKey);
  if (!account || device?.accountId !== account.id || device.removedAt)
    throw new HandfastError('device_removed');
  if (account.blockedAt) throw new HandfastError('account_blocked');
  const lockOut = await deviceLockOut(tx, device);
  if (lockOut) throw lockOut;
  const held = second.filter((method) => (method === 'pwd' ? account.passwordHash : device.lda));
  if (held.length === 0) throw new HandfastError('step_up_required');

  await endSessions(tx, account, 'session_ended', { deviceId: device.id });
  const { idleSeconds, absoluteSeconds } = tx.config.sessions;
  const token = randomBytes(32).toString('base64url');
  const session = {
    id: randomUUID(),
    tokenHash: sha256(token),
    accountId,
    deviceId: device.id,
    amr: ['swk', ...held, 'mfa'].join(' '),
    createdAt: tx.now,
    activeAt: tx.now,
    idleUntil: tx.now + idleSeconds * SECOND,
    expiresAt: tx.now + absoluteSeconds * SECOND,
    endReason: null,
  };
  await tx.db.insertInto('sessions').values(session).execute();
  await updateDevice(tx, device, { lastUsedAt: tx.now });
  record(tx, { type: 'session.started', account, device, detail: { session: session.id, amr: session.amr } });
  accountChanged(tx, account);

  const actor = { session, account, device };
  return { token, session: await describeSession(tx, actor), accessToken: issueAccessToken(tx, actor) };
}

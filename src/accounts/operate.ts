import { record } from '../audit/record.ts';
import type { Transaction } from '../scope.ts';
import { endSessions } from '../sessions/end.ts';
import { type Account, advanceEpoch, updateAccount } from './queries.ts';

/** An operator's block. Nothing that the person does lifts it. */
export async function blockAccount(tx: Transaction, account: Account): Promise<void> {
  if (account.blockedAt) return;
  await updateAccount(tx, account, { blockedAt: tx.now });
  await advanceEpoch(tx, account);
  await endSessions(tx, account, 'account_blocked');
  record(tx, { type: 'account.blocked', account });
}

export async function unblockAccount(tx: Transaction, account: Account): Promise<void> {
  if (!account.blockedAt) return;
  await updateAccount(tx, account, { blockedAt: null });
  record(tx, { type: 'account.unblocked', account });
}

export function describeAccount(account: Account) {
  const { id, username, email, name, phone, language, blockedAt, activatedAt, createdAt } = account;
  const status = blockedAt ? 'blocked' : activatedAt ? 'active' : 'invited';
  return { id, username, email, name, phone, language, status, createdAt: new Date(createdAt).toISOString() };
}

import type { Updateable } from 'kysely';
import { lockAccount } from '../accounts/queries.ts';
import { record } from '../audit/record.ts';
import { callWebhooks } from '../delivery/webhooks.ts';
import { type Services, type Transaction, transact } from '../scope.ts';
import { type Approval, describeForBackend, findApproval, refuseUnlessPending } from './queries.ts';

type Outcome = Updateable<Approval> & { status: 'answered' | 'expired' | 'cancelled' };

/** Closes a pending approval, under its account's lock, and tells everyone who is waiting. */
export async function settleApproval(
  tx: Transaction,
  { id, accountId, apiKeyId }: Approval,
  outcome: Outcome,
): Promise<Approval> {
  const settled = await tx.db
    .updateTable('approvals')
    .set({ settledAt: tx.now, ...outcome })
    .where('id', '=', id)
    .where('settledAt', 'is', null)
    .returningAll()
    .executeTakeFirstOrThrow();

  const account = { id: accountId };
  const type = `approval.${outcome.status}` as const;
  const device = settled.deviceId ? { id: settled.deviceId } : undefined;
  record(tx, { type, account, device, detail: { id, ...(settled.action && { action: settled.action }) } });
  tx.publish(accountId, 'approvals');
  tx.publish(id, 'settled');
  if (apiKeyId) await callWebhooks(tx, apiKeyId, account, { type, data: describeForBackend(tx, settled) });
  return settled;
}

export async function cancelApproval(tx: Transaction, approval: Approval): Promise<Approval> {
  if (approval.status === 'cancelled') return approval;
  refuseUnlessPending(tx, approval);
  return settleApproval(tx, approval, { status: 'cancelled' });
}

export async function expireApprovals(services: Services): Promise<void> {
  const { store, clock } = services;
  const due = await store.db
    .selectFrom('approvals')
    .select(['id', 'accountId'])
    .where('settledAt', 'is', null)
    .where('expiresAt', '<=', clock.now())
    .limit(500)
    .execute();
  for (const { id, accountId } of due) {
    await transact(services, { actor: 'system' }, async (tx) => {
      await lockAccount(tx, accountId);
      const approval = await findApproval(tx, id);
      if (approval?.status === 'pending')
        await settleApproval(tx, approval, { status: 'expired', settledAt: approval.expiresAt });
    });
    await new Promise(setImmediate);
  }
}

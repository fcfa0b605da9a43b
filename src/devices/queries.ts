import { HandfastError } from '@handfast/protocol';
import type { Updateable } from 'kysely';
import type { Scope, Transaction } from '../scope.ts';
import type { Tables } from '../store/tables.ts';

export type Device = Tables['devices'];

/** Finds removed devices too, so that they can be told. */
export function findDeviceByKey({ db }: Scope, jkt: string): Promise<Device | undefined> {
  return db.selectFrom('devices').selectAll().where('jkt', '=', jkt).executeTakeFirst();
}

function bound({ db }: Scope, account: { id: string }) {
  return db
    .selectFrom('devices')
    .selectAll()
    .where('accountId', '=', account.id)
    .where('removedAt', 'is', null);
}

export function devicesOf(scope: Scope, account: { id: string }): Promise<Device[]> {
  return bound(scope, account).orderBy('createdAt').orderBy('id').execute();
}

export function findDevice(scope: Scope, account: { id: string }, id: string): Promise<Device | undefined> {
  return bound(scope, account).where('id', '=', id).executeTakeFirst();
}

export async function requireDevice(scope: Scope, account: { id: string }, id: string): Promise<Device> {
  const device = await findDevice(scope, account, id);
  if (!device) throw new HandfastError('not_found', { detail: 'The account has no such device.' });
  return device;
}

export async function updateDevice(
  { db }: Transaction,
  { id }: Device,
  change: Updateable<Device>,
): Promise<void> {
  await db.updateTable('devices').set(change).where('id', '=', id).execute();
}

export const devicesChanged = (tx: Transaction, account: { id: string }): void =>
  tx.publish(account.id, 'devices');

import { HandfastError } from '@handfast/protocol';
import type { Account } from '../accounts/queries.ts';
import { record } from '../audit/record.ts';
import { SECOND } from '../clock.ts';
import { alert } from '../delivery/alerts.ts';
import { wakeDevices } from '../delivery/push.ts';
import type { Scope, Transaction } from '../scope.ts';
import { accountChanged } from '../sessions/end.ts';
import { type Device, devicesChanged, updateDevice } from './queries.ts';

export const holdOf = ({ now }: Scope, { holdUntil }: Device): number | null =>
  holdUntil && holdUntil > now ? holdUntil : null;

/** A device on hold can sign in, read and deny. Everything else starts with this. */
export function refuseOnHold(scope: Scope, device: Device): void {
  const retryAt = holdOf(scope, device);
  if (retryAt) throw new HandfastError('device_on_hold', { retryAt });
}

/** Gives the owner time to react to a recovery that was not theirs, and tells them of it. */
export async function putOnHold(
  tx: Transaction,
  account: Account,
  device: Device,
  heldFor: Device['heldFor'],
): Promise<void> {
  const until = tx.now + tx.config.devices.recoveryHoldSeconds * SECOND;
  await updateDevice(tx, device, { holdUntil: until, heldFor });
  record(tx, { type: 'device.recovered', account, device });
  await alert(tx, account, { type: 'deviceHeld', device: device.name, until });
  await wakeDevices(tx, account, { except: device.id });
  devicesChanged(tx, account);
}

export async function liftHold(
  tx: Transaction,
  account: Account,
  device: Device,
  by?: Device,
): Promise<void> {
  if (!holdOf(tx, device)) return;
  await updateDevice(tx, device, { holdUntil: null });
  record(tx, { type: 'device.hold_lifted', account, device, detail: by ? { by: by.id } : {} });
  devicesChanged(tx, account);
  accountChanged(tx, account);
  tx.publish(account.id, 'approvals');
}

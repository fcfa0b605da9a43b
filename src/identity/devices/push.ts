import { HandfastError, type PushAddress } from '@handfast/protocol';
import { record } from '../../core/audit/record.ts';
import type { Config } from '../../core/config/schema.ts';
import { enqueue, type Message, type MessageOn, PUSH_LIFETIME_MS } from '../../core/outbox/outbox.ts';
import { serviceFor } from '../../core/outbox/push-route.ts';
import { webhookCall } from '../../core/outbox/webhooks.ts';
import type { Scope, Transaction } from '../../core/scope.ts';
import { findAccount, lockAccount } from '../accounts/queries.ts';
import { type Device, devicesOf, findDevice, updateDevice } from './queries.ts';

export function pushAddressOf({ vault }: Scope, { id, pushAddress }: Device): PushAddress | null {
  return pushAddress ? vault.open(`push:${id}`, pushAddress) : null;
}

/** A device chooses its endpoint, so without this list it could aim the server at anything. */
function isKnownPushService({ push }: Config, endpoint: string): boolean {
  const { origin, username, password } = new URL(endpoint);
  return (
    !username &&
    !password &&
    push.webPushOrigins.some((allowed) => {
      const [scheme = '', domain] = allowed.split('*');
      return domain ? origin.startsWith(scheme) && origin.endsWith(domain) : origin === allowed;
    })
  );
}

export async function setPushAddress(
  tx: Transaction,
  device: Device,
  address: PushAddress | null,
): Promise<void> {
  if (address?.type === 'webPush' && !isKnownPushService(tx.config, address.endpoint)) {
    throw new HandfastError('invalid_request', {
      field: 'address.endpoint',
      detail: 'Not one of push.webPushOrigins.',
    });
  }
  if (JSON.stringify(address) === JSON.stringify(pushAddressOf(tx, device))) return;
  await updateDevice(tx, device, { pushAddress: address && tx.vault.seal(`push:${device.id}`, address) });
  record(tx, { type: 'device.push_changed', account: { id: device.accountId }, device });
}

/** Forgets the address that this push found dead, unless the device has registered another since. */
export async function dropPushAddress(
  tx: Transaction,
  account: { id: string },
  push: MessageOn<'push'>,
): Promise<void> {
  await lockAccount(tx, account.id);
  const device = await findDevice(tx, account, push.deviceId);
  const address = device && pushAddressOf(tx, device);
  if (!device || !address) return;
  const dead = 'subscription' in push ? push.subscription.endpoint : push.token;
  if (dead === (address.type === 'webPush' ? address.endpoint : address.token))
    await setPushAddress(tx, device, null);
}

async function pushTo(scope: Scope, device: Device): Promise<Message | undefined> {
  const address = pushAddressOf(scope, device);
  if (!address) return undefined;
  if (address.type === 'webPush') return { channel: 'push', deviceId: device.id, subscription: address };

  const { config, catalogue } = scope;
  const { token } = address;
  const service = serviceFor(config, token);
  if (service) {
    const { t } = catalogue.translator((await findAccount(scope, device.accountId))?.language);
    const words = { title: config.name, body: t('app.push.message') };
    return { channel: 'push', deviceId: device.id, service, token, ...words };
  }
  const { webhookUrl: url, webhookSecret: secret } = config.push;
  if (!url || !secret) return undefined;
  return webhookCall(scope, { url, secret }, { type: 'push.requested', data: { device: device.id, token } });
}

/** Says only that something is waiting. Each device gets its own message, so a dead address stops no other. */
export async function wakeDevices(
  tx: Transaction,
  account: { id: string },
  { except, devices }: { except?: string; devices?: Device[] | undefined } = {},
): Promise<void> {
  for (const device of devices ?? (await devicesOf(tx, account))) {
    const push = device.id !== except && (await pushTo(tx, device));
    if (push) await enqueue(tx, account, push, tx.now + PUSH_LIFETIME_MS);
  }
}

import { type Device, type DeviceList, HandfastError } from '@handfast/client';
import { readObject } from '../arguments.ts';
import { Refusal } from '../codes.ts';
import { changeResult, METHOD_ID, rpc, timestamp } from '../envelopes.ts';
import type { Link } from '../link.ts';

const PERMANENT_BINDING = 0;

const describeDevice = (appUuid: string, device: Device) => ({
  devUUID: device.id,
  devName: device.name,
  status: device.status === 'blocked' ? 'BLOCKED' : 'ACTIVE',
  currentDevice: device.current,
  devBind: PERMANENT_BINDING,
  appUuid,
  createdTs: timestamp(device.createdAt),
  createdTsEpoch: device.createdAt,
  lastAccessedTs: timestamp(device.lastUsedAt),
  lastAccessedTsEpoch: device.lastUsedAt,
  holdEndTimestamp: device.holdUntil,
});

/** Why, and until when, this device cannot change any. To an app a hold is a long cooling period. */
function restraintOn({ devices, coolingUntil }: DeviceList) {
  const holdUntil = devices.find(({ current }) => current)?.holdUntil;
  const until = Math.max(holdUntil ?? 0, coolingUntil ?? 0);
  return until
    ? { until, why: new HandfastError(holdUntil ? 'device_on_hold' : 'device_cooling') }
    : undefined;
}

function readChange(json: unknown): { id: string; name?: string } {
  const { device } = readObject<{ device: (Record<string, unknown> | null)[] }>(json);
  const {
    devUUID: id,
    devName: name,
    status,
  } = (Array.isArray(device) && device.length === 1 && device[0]) || {};
  if (typeof id === 'string' && id !== '') {
    if (status === 'Delete') return { id };
    if (status === 'Update' && typeof name === 'string') return { id, name };
  }
  throw new Refusal('badDeviceDetails');
}

export const deviceMethods = {
  getRegisteredDeviceDetails(link: Link) {
    link.requireSession();
    const { client, wording } = link;
    link.request({
      event: 'onGetRegistredDeviceDetails',
      work: () => client.devices.list(),
      payload(outcome, list) {
        const restraint = list && restraintOn(list);
        return rpc(METHOD_ID.other, restraint ? wording.failure(restraint.why) : outcome, {
          device: list?.devices.map((device) => describeDevice(client.settings.name, device)) ?? [],
          deviceManagementCoolingPeriodEndTimestamp: restraint?.until ?? null,
        });
      },
    });
  },

  updateDeviceDetails(link: Link, [, json]: unknown[]) {
    link.requireSession();
    const { devices } = link.client;
    const { id, name } = readChange(json);
    link.request({
      event: 'onUpdateDeviceDetails',
      work: () => (name === undefined ? devices.remove(id) : devices.rename(id, name)),
      payload: (outcome) => rpc(METHOD_ID.other, outcome, { ...changeResult(outcome), dev_uuid: id }),
    });
  },
};

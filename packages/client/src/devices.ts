import type { DeviceList, PushAddress } from '@handfast/protocol';
import type { SessionKeeper } from './session-keeper.ts';

export interface ReadOptions {
  /** The person did not ask for this, so it does not keep the session alive. */
  background?: boolean;
}

export interface Devices {
  list(options?: ReadOptions): Promise<DeviceList>;
  rename(id: string, name: string): Promise<void>;
  remove(id: string): Promise<void>;
  /** Ends the hold on another device, which came in by recovery. */
  liftHold(id: string): Promise<void>;
  /** Where to push "something is waiting" for this device; `null` stops it. */
  setPushAddress(address: PushAddress | null): Promise<void>;
}

export function createDevices(keeper: SessionKeeper): Devices {
  async function change(id: string, verb: string, body: object = {}): Promise<void> {
    await keeper.require().call(`/devices/${encodeURIComponent(id)}/${verb}`, { body });
  }
  return {
    list: (options) => keeper.require().call('/devices', options),
    rename: (id, name) => change(id, 'rename', { name }),
    remove: (id) => change(id, 'remove'),
    liftHold: (id) => change(id, 'lift-hold'),
    async setPushAddress(address) {
      await keeper.require().call('/push-address', { body: { address }, background: true });
    },
  };
}

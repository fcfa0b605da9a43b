import { HandfastError, PIN_DIGITS, readCode } from '@handfast/protocol';
import type { Call } from './api.ts';
import type { AccountKeeper } from './keeper.ts';
import type { BearerSession } from './session.ts';

/** The present PIN, or the account's password. */
export type PinProof = { pin: string } | { password: string };

export interface Pin {
  setUp(pin: string): Promise<void>;
  change(pin: string, proof: PinProof): Promise<void>;
  /** Removes the PIN, and the app lock with it. */
  reset(proof: PinProof): Promise<void>;
  /** Makes `state.pin.unlocked` true for 15 minutes. */
  unlock(pin: string): Promise<void>;
  lock(): Promise<void>;
}

function digitsOf(typed: string): string {
  const digits = readCode(String(typed)) ?? '';
  if (digits.length < PIN_DIGITS.min || digits.length > PIN_DIGITS.max)
    throw new HandfastError('invalid_pin');
  return digits;
}

function prove(session: BearerSession, call: Call, proof: PinProof, more?: object): Promise<void> {
  return 'pin' in proof
    ? session.call(call, { body: { ...more, pinCode: digitsOf(proof.pin) }, refusal: 'wrong_pin' })
    : session.call(call, { body: { ...more, password: proof.password }, refusal: 'wrong_password' });
}

export async function unlockByPin(session: BearerSession, pin: string): Promise<void> {
  await prove(session, 'POST /auth/session/unlock', { pin });
  session.showPin(true, true);
}

export function createPin(keeper: AccountKeeper): Pin {
  return {
    async setUp(pin) {
      const session = keeper.require('signedIn');
      await session.call('POST /auth/pin-code', { body: { pinCode: digitsOf(pin) }, refusal: 'invalid_pin' });
      session.showPin(true, false);
    },
    async change(pin, proof) {
      const session = keeper.require('signedIn');
      await prove(session, 'PUT /auth/pin-code', proof, { newPinCode: digitsOf(pin) });
      session.showPin(true, false);
    },
    async reset(proof) {
      const session = keeper.require('signedIn');
      await prove(session, 'DELETE /auth/pin-code', proof);
      session.showPin(false, false);
      await keeper.amendSession(session, { appLock: undefined });
    },
    unlock: (pin) => unlockByPin(keeper.require('signedIn'), pin),
    async lock() {
      const session = keeper.require('signedIn', 'locked');
      await session.call('POST /auth/session/lock');
      await session.readPin();
    },
  };
}

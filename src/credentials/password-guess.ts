import { HandfastError } from '@handfast/protocol';
import { type Account, lockAccount } from '../accounts/queries.ts';
import { record } from '../audit/record.ts';
import { alert } from '../delivery/alerts.ts';
import { type Device, devicesChanged } from '../devices/queries.ts';
import type { Scope, Services, Transaction } from '../scope.ts';
import { endSessions } from '../sessions/end.ts';
import {
  type Counter,
  clearAttempts,
  devicePasswordCounter,
  FOR_GOOD,
  reserveAttempt,
  type Standing,
  standingOf,
  timedCounter,
} from './attempts.ts';

export interface Guesser {
  account: Account;
  /** Nothing for a device that is not bound yet. */
  device: Device | undefined;
}

export interface Guess extends Standing {
  checked: boolean;
  /** The stored hash that the password matched. */
  matched: string | undefined;
}

/** A request that can commit a first transaction before its slow work. */
export interface Reserving {
  services: Services;
  reserve<T>(work: (tx: Transaction) => Promise<T>, slowMs?: number): Promise<T>;
}

export function passwordCounter({ config }: Scope, { account, device }: Guesser): Counter {
  return device ? devicePasswordCounter(config, device) : timedCounter(config, 'password', account.id);
}

export function lockOut(blockedUntil: number): HandfastError {
  return blockedUntil === FOR_GOOD
    ? new HandfastError('device_blocked')
    : new HandfastError('password_locked', { retryAt: blockedUntil });
}

/** Why this device may not sign in or step up by any factor, if it may not. */
export async function deviceLockOut(scope: Scope, device: Device): Promise<HandfastError | undefined> {
  const { blockedUntil } = await standingOf(scope, devicePasswordCounter(scope.config, device));
  return blockedUntil ? lockOut(blockedUntil) : undefined;
}

/** The slow half of checking a password, outside any transaction. `settleGuess` gives the verdict. */
export async function guessPassword(request: Reserving, guesser: Guesser, password: string): Promise<Guess> {
  const { hasher } = request.services;
  const { id, passwordHash } = guesser.account;
  if (!passwordHash) throw new HandfastError('no_password');

  return hasher.admit('known', async () => {
    const { granted, ...standing } = await request.reserve(async (tx) => {
      await lockAccount(tx, id);
      return reserveAttempt(tx, passwordCounter(tx, guesser));
    });
    const right = granted && (await hasher.matches(password, passwordHash));
    return { ...standing, checked: granted, matched: right ? passwordHash : undefined };
  });
}

/** Returns the refusal, if there is one. The caller commits either way, and passes a fresh account. */
export async function settleGuess(
  tx: Transaction,
  { account, device }: Guesser,
  { checked, matched, attemptsLeft, blockedUntil }: Guess,
  { signedIn }: { signedIn: boolean },
): Promise<HandfastError | undefined> {
  if (matched && matched === account.passwordHash) {
    await clearAttempts(tx, passwordCounter(tx, { account, device }));
    return undefined;
  }
  if (checked) record(tx, { type: 'password.failed', account, device, detail: { attemptsLeft } });
  if (!blockedUntil) return new HandfastError('wrong_password', { attemptsLeft });
  if (!device) return lockOut(blockedUntil);

  await endSessions(tx, account, 'attempts_exhausted', { deviceId: device.id });
  if (checked) {
    record(tx, { type: 'device.blocked', account, device });
    await alert(tx, account, { type: 'deviceBlocked', device: device.name });
    devicesChanged(tx, account);
  }
  return signedIn ? new HandfastError('attempts_exhausted', { attemptsLeft: 0 }) : lockOut(blockedUntil);
}

import { HandfastError, JWS_TYPE, type Prepared, type SigningRequest } from '@handfast/protocol';
import { readJws, signJws } from '@handfast/verify/es256';
import type { Scope } from '../core/scope.ts';
import { together } from '../core/store/together.ts';
import type { Account } from '../identity/accounts/queries.ts';
import { standingOf } from '../identity/credentials/attempts.ts';
import { ldaOf } from '../identity/credentials/lda.ts';
import { ldaCoolingOf } from '../identity/credentials/lda-cooling.ts';
import { passwordCounter } from '../identity/credentials/password-guess.ts';
import { holdOf } from '../identity/devices/hold.ts';
import type { DeviceSession } from '../identity/sessions/queries.ts';
import type { Signing } from './step-up.ts';

export function signRequest(
  scope: Scope,
  account: Account,
  request: Omit<SigningRequest, 'iss' | 'sub' | 'createdAt'>,
): string {
  const claims: SigningRequest = { ...request, iss: scope.site.url, sub: account.id, createdAt: scope.now };
  return signJws(scope.keys.identity, JWS_TYPE.request, claims);
}

/** A request that this server signed for this account, and that is still open. */
export function readOwnRequest({ scope, actor }: Signing, compact: string): SigningRequest {
  const jws = readJws(compact, JWS_TYPE.request);
  if (!jws?.isSignedBy(scope.keys.identity.publicKey)) {
    throw new HandfastError('statement_mismatch', { detail: 'This server did not sign that request.' });
  }
  const request = jws.payload as SigningRequest;
  if (request.sub !== actor.account.id) throw new HandfastError('statement_mismatch');
  if (request.expiresAt <= scope.now) throw new HandfastError('approval_expired');
  return request;
}

export async function prepare(
  scope: Scope,
  actor: DeviceSession,
  signed: string | Promise<string>,
): Promise<Prepared> {
  const { account, device } = actor;
  const [request, { attemptsLeft }] = await together(
    signed,
    standingOf(scope, passwordCounter(scope, actor)),
  );
  return {
    request,
    ldaCredentialId: ldaOf(device)?.id ?? null,
    ldaCoolingUntil: ldaCoolingOf(scope, device),
    passwordAttemptsLeft: account.passwordHash ? attemptsLeft : null,
    holdUntil: holdOf(scope, device),
  };
}

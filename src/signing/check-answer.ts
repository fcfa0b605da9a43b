import { isDeepStrictEqual } from 'node:util';
import {
  type Action,
  type AuthMethod,
  HandfastError,
  JWS_TYPE,
  type ReceiptClaims,
  type Receipted,
  type SignedAnswer,
  type SigningRequest,
  type Statement,
  type StepUp,
  statementFor,
} from '@handfast/protocol';
import { toSeconds } from '../clock.ts';
import { verifyLda } from '../credentials/lda.ts';
import { deviceLockOut, guessPassword, type Reserving, settleGuess } from '../credentials/password-guess.ts';
import { isPasswordDue } from '../credentials/passwords.ts';
import { refuseOnHold } from '../devices/hold.ts';
import { importPublicKey, readJws, sha256, signJws } from '../keys/es256.ts';
import type { Scope, Transaction } from '../scope.ts';
import { endSessions } from '../sessions/end.ts';
import type { DeviceSession } from '../sessions/queries.ts';

/** A signed-in request that carries a statement. A refusal that `commit`'s work returns is committed, then thrown. */
export interface Signing extends Reserving {
  scope: Scope;
  actor: DeviceSession;
  commit<T>(work: (tx: Transaction, actor: DeviceSession) => Promise<T | HandfastError>): Promise<T>;
}

type Settle<T> = (tx: Transaction, actor: DeviceSession) => Promise<T | HandfastError>;

const LDA_ONLY_LEVEL = 3;

function readStatement(
  { device }: DeviceSession,
  request: SigningRequest,
  compact: string,
): { action: Action; statement: Statement } {
  const jws = readJws(compact, JWS_TYPE.statement);
  if (!jws?.isSignedBy(importPublicKey(JSON.parse(device.jwk)))) {
    throw new HandfastError('statement_mismatch', { detail: 'The statement is not signed by this device.' });
  }
  const action = request.actions.find(({ id }) => id === (jws.payload as Partial<Statement> | null)?.action);
  if (!action) throw new HandfastError('unknown_action');
  const statement = statementFor(request, action);
  if (!isDeepStrictEqual(jws.payload, statement)) throw new HandfastError('statement_mismatch');
  return { action, statement };
}

/** The proof arrives in the same signed request as the statement, and an LDA key signs its hash as well. */
async function checkStepUp(
  call: Signing,
  level: number,
  compact: string,
  stepUp: StepUp | undefined,
): Promise<Settle<AuthMethod[]>> {
  if (level === 0) return async () => [];
  if (stepUp?.type === 'lda') {
    return async (tx, { device }) => {
      const verified = await verifyLda(tx, device, stepUp.proof, sha256(compact));
      return (await deviceLockOut(tx, device)) ?? (verified ? ['lda'] : new HandfastError('lda_rejected'));
    };
  }
  if (!stepUp || level === LDA_ONLY_LEVEL) throw new HandfastError('step_up_required');

  const guess = await guessPassword(call, call.actor, stepUp.password);
  return async (tx, actor) => {
    const refusal = await settleGuess(tx, actor, guess, { signedIn: true });
    if (refusal || !isPasswordDue(tx, actor.account)) return refusal ?? ['pwd'];
    await endSessions(tx, actor.account, 'password_expired', { id: actor.session.id });
    return new HandfastError('password_expired');
  };
}

/** Checks a statement against its request. `countersign` settles the step-up and makes the receipt. */
export async function checkAnswer(
  call: Signing,
  request: SigningRequest,
  answer: SignedAnswer,
): Promise<{ action: Action; countersign: Settle<Receipted> }> {
  const { action, statement } = readStatement(call.actor, request, answer.statement);
  if (!action.denial) refuseOnHold(call.scope, call.actor.device);
  const settleStepUp = await checkStepUp(call, statement.level, answer.statement, answer.stepUp);

  const countersign: Settle<Receipted> = async (tx, actor) => {
    const given = await settleStepUp(tx, actor);
    if (given instanceof HandfastError) return given;
    const { id, kind, iss, sub, aud, denial, level } = statement;
    const claims: ReceiptClaims = {
      ...{ iss, sub, aud, kind, denial, level },
      ...(kind !== 'signature' && { approval: id }),
      preferred_username: actor.account.username,
      jti: id,
      iat: toSeconds(tx.now),
      action: action.id,
      amr: ['swk', ...given],
      cnf: { jwk: JSON.parse(actor.device.jwk) },
      statement: answer.statement,
    };
    return { id, receipt: signJws(tx.keys.receipt, JWS_TYPE.receipt, claims), amr: claims.amr };
  };
  return { action, countersign };
}

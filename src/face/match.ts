import { HandfastError } from '@handfast/protocol';
import { lockAccount } from '../accounts/queries.ts';
import { record } from '../audit/record.ts';
import { clearAttempts, refundAttempt, reserveAttempt, type Standing } from '../credentials/attempts.ts';
import { alert } from '../delivery/alerts.ts';
import { type Transaction, transact } from '../scope.ts';
import type { DeviceSession } from '../sessions/queries.ts';
import type { Signing } from '../signing/step-up.ts';
import { admitFrame, spendFrame } from './frames.ts';
import { readImage } from './image.ts';
import { compareFaces, matcherPatienceMs } from './matcher.ts';
import { faceCounter, requireFace } from './templates.ts';
import { issueTicket, readTicket } from './tickets.ts';

const blocked = (retryAt: number) => new HandfastError('face_blocked', { retryAt });

async function refuseFace(
  tx: Transaction,
  { account, device }: DeviceSession,
  reason: 'face_mismatch' | 'face_not_live',
  { attemptsLeft, blockedUntil }: Standing,
): Promise<HandfastError> {
  record(tx, { type: 'face.failed', account, device, detail: { reason, attemptsLeft } });
  if (!blockedUntil) return new HandfastError(reason, { attemptsLeft });
  await alert(tx, account, { type: 'faceBlocked', device: device.name });
  return blocked(blockedUntil);
}

/** Takes the ticket of a step-up and a selfie, and gives the ticket that level 4 needs for the same statement. */
export async function matchFace(call: Signing, ticket: string, base64: string): Promise<{ ticket: string }> {
  const { scope, actor, services } = call;
  const { statement, given } = readTicket(scope, 'steppedUp', actor.session.id, ticket);
  const face = await requireFace(scope, actor.account);
  const image = readImage(base64);
  const counter = faceCounter(scope, actor.account);

  const standing = await call.reserve(async (tx) => {
    await lockAccount(tx, actor.account.id);
    await admitFrame(tx, actor);
    const reserved = await reserveAttempt(tx, counter);
    if (!reserved.granted) throw blocked(reserved.blockedUntil ?? tx.now);
    return reserved;
  }, matcherPatienceMs(scope.config));
  const verdict = await compareFaces(services, image, face.template);
  if (verdict instanceof HandfastError) {
    // Apart from `commit`, so that it is given back even if the session has ended meanwhile.
    await transact(services, { actor: 'system' }, async (tx) => {
      await lockAccount(tx, actor.account.id);
      await refundAttempt(tx, counter);
    });
    throw verdict;
  }

  return call.commit(async (tx, actor) => {
    const reused = await spendFrame(tx, actor, image, verdict);
    if (reused) {
      await refundAttempt(tx, counter);
      return reused;
    }
    if (verdict.live === false) return refuseFace(tx, actor, 'face_not_live', standing);
    if (!verdict.match) return refuseFace(tx, actor, 'face_mismatch', standing);
    await clearAttempts(tx, counter);
    const facts = { statement, given, faceId: face.id, liveness: verdict.live === true };
    return { ticket: issueTicket(tx, 'matched', actor.session.id, facts) };
  });
}

import {
  type Action,
  HandfastError,
  isHandfastError,
  JWS_TYPE,
  type Prepared,
  type SignedAnswer,
  type SigningRequest,
  type StepUp,
  statementFor,
} from '@handfast/protocol';
import { isPassing } from './connection.ts';
import type { Context } from './context.ts';
import type { Conversation } from './conversation.ts';
import { proveLda } from './lda-prompts.ts';
import type { OpenSession } from './open-session.ts';

const LDA_ONLY_LEVEL = 3;

/** Signs the statement for a request and an action, gets the step-up that it needs, and submits both. */
export async function signAndSubmit<Result>(
  context: Context,
  talk: Conversation,
  session: OpenSession,
  what: { prepared: Prepared; request: SigningRequest; action: Action },
  submit: (answer: SignedAnswer) => Promise<Result>,
): Promise<Result> {
  const { connection, store, texts } = context;
  const { ldaCredentialId, passwordAttemptsLeft, holdUntil } = what.prepared;
  const claims = statementFor(what.request, what.action);
  if (holdUntil && !claims.denial) throw new HandfastError('device_on_hold', { retryAt: holdUntil });

  const statement = await talk.unlessOver(connection.sign(session.key, JWS_TYPE.statement, claims));
  const send = (stepUp?: StepUp) => submit({ statement, ...(stepUp && { stepUp }) });
  if (claims.level === 0) return send();

  let problem = new HandfastError('lda_unavailable');
  if (ldaCredentialId) {
    const challenge = await connection.hash(statement);
    const request = { alias: session.key.alias, credentialId: ldaCredentialId, challenge };
    const proof = await talk.unlessOver(proveLda(context, request, 'confirm'));
    try {
      if (isHandfastError(proof)) problem = proof;
      else return await send({ type: 'lda', proof });
    } catch (error) {
      if (!isHandfastError(error, 'lda_rejected')) throw error;
      problem = texts.adopt(error);
    }
  }
  if (passwordAttemptsLeft === null || claims.level === LDA_ONLY_LEVEL) throw problem;

  let attemptsLeft = passwordAttemptsLeft;
  let shown = ldaCredentialId && problem.code !== 'lda_cancelled' ? problem : undefined;
  for (;;) {
    const password = await talk.ask<string>((give) => ({
      kind: 'password',
      goal: claims.kind === 'signature' ? 'signing' : 'approval',
      purpose: 'verify',
      user: store.state.session?.account.username ?? '',
      problem: shown,
      attemptsLeft,
      answer: give,
      forgot: undefined,
    }));
    try {
      return await send({ type: 'password', password });
    } catch (error) {
      if (!isHandfastError(error, 'wrong_password') && !isPassing(error)) throw error;
      shown = texts.adopt(error);
      attemptsLeft = shown.details.attemptsLeft ?? attemptsLeft;
    }
  }
}

import {
  HandfastError,
  JWS_TYPE,
  type Prepared,
  type Receipted,
  type SigningRequest,
} from '@handfast/protocol';
import type { Context } from './context.ts';
import type { OpenSession } from './open-session.ts';
import { signAndSubmit } from './step-up.ts';

export interface SignOptions {
  payload: string;
  /** Why the person is asked to sign. It is signed too. */
  reason: string;
  /** 0 signs with no prompt; 1 needs LDA or the password; 4 needs that and then a selfie. */
  level: number;
  /** Who the receipt is for. The default is the audience of the server's access tokens. */
  audience?: string;
}

export function signData(context: Context, session: OpenSession, options: SignOptions): Promise<Receipted> {
  const { payload, reason, level, audience } = options;
  return context.floor.hold(async (talk) => {
    const body = { payload, reason, level, audience };
    const prepared = await session.call<Prepared>('/signatures/prepare', { body });
    const request = await context.connection.trusted<SigningRequest>(prepared.request, JWS_TYPE.request);

    const [action] = request.actions;
    const asAsked =
      request.kind === 'signature' &&
      request.text === payload &&
      request.reason === reason &&
      request.level === level &&
      request.aud === (audience ?? request.aud);
    if (!action || !asAsked)
      throw new HandfastError('server_not_trusted', { detail: 'Not what the app asked' });

    return signAndSubmit(context, talk, session, { prepared, request, action }, (answer) =>
      session.call<Receipted>('/signatures', { body: { ...answer, request: prepared.request } }),
    );
  });
}

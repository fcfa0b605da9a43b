import { HandfastError, toBase64Url } from '@handfast/protocol';
import type { Lda, LdaKind } from '../platform.ts';
import { type AccountContext, APP_LOCK_ALIAS } from './context.ts';
import type { AccountKeeper } from './keeper.ts';
import { unlockByPin } from './pin.ts';

/** A screen lock. It is local: the server knows nothing of it, and the stored token is not encrypted by it. */
export interface AppLock {
  ldaKind(): Promise<LdaKind | undefined>;
  /** Either way of turning it on needs a PIN. With `lda`, the PIN or LDA opens it. */
  set(mode: 'off' | 'pin' | 'lda'): Promise<void>;
  /** Call it when the app leaves the screen. It does nothing while the lock is off. A new client starts locked. */
  lock(): Promise<void>;
  /** The server checks the PIN, so this needs the network. */
  openWithPin(pin: string): Promise<void>;
  openWithLda(): Promise<void>;
}

export function createAppLock({ platform, texts, store }: AccountContext, keeper: AccountKeeper): AppLock {
  async function prompting<T>(show: (lda: Lda) => Promise<T>): Promise<T> {
    if (!platform.lda) throw new HandfastError('lda_unavailable');
    return show(platform.lda).catch((error) => Promise.reject(texts.adopt(error, 'lda_unavailable')));
  }
  const prompt = (title: 'enrol' | 'signIn') => ({
    alias: APP_LOCK_ALIAS,
    challenge: toBase64Url(platform.randomBytes(32)),
    title: texts.get(`sdk.lda.${title}`),
    cancelLabel: texts.get('sdk.lda.cancel'),
  });

  async function enrol(): Promise<{ credentialId: string }> {
    const { user, server } = store.state;
    const names = { user: user?.email ?? '', service: server?.endpoint.split('/')[2] ?? '' };
    const enrolment = await prompting((lda) => lda.enrol({ ...prompt('enrol'), ...names }));
    return { credentialId: enrolment.type === 'webauthn' ? enrolment.id : APP_LOCK_ALIAS };
  }

  return {
    ldaKind: async () => platform.lda?.kind().catch(() => undefined),
    async set(mode) {
      const session = keeper.require('signedIn');
      if (mode === 'off') return keeper.amendSession(session, { appLock: undefined });
      if (!store.state.pin) await session.readPin();
      if (!store.state.pin?.set) throw new HandfastError('no_pin');
      await keeper.amendSession(session, { appLock: mode === 'lda' ? await enrol() : {} });
    },
    lock: async () => keeper.setLocked(store.state.appLock !== 'off'),
    async openWithPin(pin) {
      const session = keeper.require('locked');
      await unlockByPin(session, pin);
      if (session.active) keeper.setLocked(false);
    },
    async openWithLda() {
      const session = keeper.require('locked');
      const credentialId = keeper.stored.session?.appLock?.credentialId;
      if (!credentialId) throw new HandfastError('lda_unavailable');
      await prompting((lda) => lda.prove({ ...prompt('signIn'), credentialId }));
      if (session.active) keeper.setLocked(false);
    },
  };
}

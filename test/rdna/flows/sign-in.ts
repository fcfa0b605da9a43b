import { createLocalJWKSet, jwtVerify } from 'jose';
import { expect } from 'vitest';
import { blockAccount } from '../../../src/operator/change-account.ts';
import { PASSWORD } from '../../world/index.ts';

const NEW_PASSWORD = 'walnut harbour lantern';
const WRONG = ['setPassword', 'not the password', 0];

async function failTwice(app, status) {
  await app.setUser('getPassword', { challengeMode: 0, attemptsLeft: 2 });
  await app.step(WRONG, 'getPassword', { status: 102, attemptsLeft: 1 });
  await app.step(WRONG, 'getUser', { status });
}

async function resetPassword(app) {
  await app.step(await app.mailedCode(), 'getPassword', { challengeMode: 1 });
  await app.step(['setPassword', PASSWORD, 1], 'getPassword', { challengeMode: 1, status: 164 });
  await app.enter(['setPassword', NEW_PASSWORD, 1]);
}

export const signInFlows = [
  {
    name: 'first activation with a password, log off, and sign in',
    settings: { passwords: { attempts: 3, minLength: 10, forbidSequences: true } },
    async run({ world, started }) {
      const app = await started();
      const { username } = app.user;
      await app.setUser('getActivationCode', {
        userID: username,
        attemptsLeft: 5,
        info: { CODE_SOURCE: 'message', ENABLE_RESEND_ACTIVATION_CODE: 'true' },
      });
      const first = await app.mailedCode();
      await app.step(['setActivationCode', '00000000'], 'getActivationCode', {
        status: 106,
        attemptsLeft: 4,
      });
      await app.step(['resendActivationCode'], 'getActivationCode', { attemptsLeft: 4 });
      expect(await app.mailedCode()).toEqual(first);

      const { info } = await app.step(first, 'getPassword', { challengeMode: 1 });
      expect(JSON.parse(info.RELID_PASSWORD_POLICY)).toMatchObject({
        minL: 10,
        maxL: 256,
        minDg: 0,
        UserIDcheck: false,
        SeqCheck: 'true',
        BlackListedCommonPassword: 'true',
      });
      const tooShort = { challengeMode: 1, status: 190, shown: expect.stringContaining('At least 10') };
      await app.step(['setPassword', 'short', 1], 'getPassword', tooShort);
      const common = { status: 190, shown: expect.stringMatching(/^That password is too common/) };
      await app.step(['setPassword', 'basketball', 1], 'getPassword', common);
      const { challengeResponse } = await app.enter(['setPassword', PASSWORD, 1]);
      const token = JSON.parse(challengeResponse.additionalInfo.jwtJsonTokenInfo);
      const { payload } = await jwtVerify(token.access_token, createLocalJWKSet(await world.jwks()));
      expect(payload).toMatchObject({ sub: app.user.id, jti: token.jti });

      expect(await app.logOff()).toMatchObject({ recentLoggedInUser: username, rememberedUsers: [username] });
      await app.setUser('getPassword', { challengeMode: 0, info: { ENABLE_FORGOT_PASSWORD: 'true' } });
      await app.step(WRONG, 'getPassword', { challengeMode: 0, status: 102, attemptsLeft: 2 });
      expect(await app.call('setPassword', PASSWORD, 3)).toMatchObject({ code: 120 });
      await app.enter(['setPassword', PASSWORD, 0]);
    },
  },
  {
    name: 'first activation with LDA; a cancelled prompt with no password goes back to the user',
    async run({ started, ldaType }) {
      const app = await started({ lda: true });
      await app.setUser('getActivationCode');
      const asked = { challengeMode: 1, authenticationType: ldaType };
      const { info } = await app.step(await app.mailedCode(), 'getUserConsentForLDA', asked);
      expect(Object.keys(JSON.parse(info.LDA_CONSENT_MESSAGE))).toEqual([
        'title',
        'message',
        'btnApprove',
        'btnReject',
      ]);
      await app.enter(['setUserConsentForLDA', true, 1, ldaType]);
      await app.step(['getAllChallenges', app.user.username], 'onCredentialsAvailableForUpdate', {
        options: [],
      });

      await app.logOff();
      await app.enter(['setUser', app.user.username]);
      await app.logOff();
      await app.acceptPrompts(false);
      await app.setUser('getUser', { status: 400, error: 89 });
      await app.step(['forgotPassword', app.user.username], 'getActivationCode');
    },
  },
  {
    name: 'resetAuthState, an unknown user, exhausted codes and an operator’s block all lead to getUser',
    settings: { revealUnknownUsers: true, codes: { attempts: 1 } },
    async run({ world, started }) {
      const app = await started();
      await app.step(['resetAuthState'], 'getUser');
      await app.step(['setUser', 'nobody'], 'getUser', { status: 101 });
      await app.step(['setUser', ''], 'getUser', { status: 101 });
      await app.setUser('getActivationCode');
      await app.step(['resetAuthState'], 'getUser');
      await app.setUser('getActivationCode');
      await app.step(['setActivationCode', '00000000'], 'getUser', { status: 138 });

      app.user = await world.addUser();
      await app.activate();
      await world.operate(app.user, blockAccount);
      await app.next('onSessionTimeout', { text: expect.stringContaining('blocked') });
      await app.start();
      await app.setUser('getUser', { status: 138 });
      expect(await app.call('resetBlockedUserAccount')).toMatchObject({ code: 120 });
    },
  },
  {
    name: 'forgot password',
    async run({ signedIn }) {
      const app = await signedIn();
      await app.logOff();
      await app.setUser('getPassword');
      await app.step(['forgotPassword', app.user.username], 'getActivationCode');
      await resetPassword(app);
    },
  },
  {
    name: 'wrong passwords lock (166), then block (141), and resetBlockedUserAccount recovers',
    settings: { passwords: { attempts: 2, lockSeconds: [1800] } },
    async run({ world, signedIn }) {
      const app = await signedIn();
      await app.logOff();
      await failTwice(app, 166);
      await app.setUser('getUser', { status: 166 });
      world.clock.advance({ minutes: 31 });
      await failTwice(app, 141);
      await app.step(['resetBlockedUserAccount'], 'getActivationCode');
      await resetPassword(app);
    },
  },
  {
    name: 'after 141, setUser starts the recovery by itself',
    async run({ signedIn }) {
      const app = await signedIn();
      await app.logOff();
      await failTwice(app, 141);
      await app.setUser('getActivationCode');
      await resetPassword(app);
    },
  },
  {
    name: 'with the server down, the challenge comes again with an error and no attempt is spent',
    tags: 'slow',
    async run({ world, signedIn }) {
      const app = await signedIn();
      await app.logOff();
      await app.setUser('getPassword');
      await world.server.stop();
      await app.step(WRONG, 'getPassword', { status: 400, error: 12, attemptsLeft: 2 });
      await world.restart();
      await app.enter(['setPassword', PASSWORD, 0]);
    },
  },
];

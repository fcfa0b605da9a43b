import { expect } from 'vitest';
import { PASSWORD } from '../../world/index.ts';

const NEW_PASSWORD = 'walnut harbour lantern';
const CHANGE = ['initiateUpdateFlowForCredential', 'Password'];
const TOGGLED = 'onDeviceAuthManagementStatus';

async function capabilities(app) {
  const { response } = await app.call('getDeviceAuthenticationDetails');
  return JSON.parse(response).authenticationCapabilities;
}

async function turnOn(app, ldaType, consent, expected) {
  await app.step(['manageDeviceAuthenticationModes', true, ldaType], 'getPassword', { challengeMode: 5 });
  await app.step(['setPassword', PASSWORD, 5], 'getUserConsentForLDA', { challengeMode: 16 });
  await app.step(['setUserConsentForLDA', consent, 16, ldaType], TOGGLED, {
    OpMode: 1,
    ldaType,
    ...expected,
  });
}

export const credentialFlows = [
  {
    name: 'a password is changed with the current one',
    async run({ signedIn }) {
      const app = await signedIn();
      const available = { options: ['Password'] };
      await app.step(['getAllChallenges', app.user.username], 'onCredentialsAvailableForUpdate', available);
      expect(await app.call('initiateUpdateFlowForCredential', 'Pattern')).toMatchObject({ code: 123 });
      await app.step(CHANGE, 'getPassword', {
        challengeMode: 2,
        info: { RELID_PASSWORD_POLICY: expect.any(String) },
      });
      const repeated = { challengeMode: 2, status: 102, attemptsLeft: 1 };
      await app.step(['updatePassword', 'wrong', NEW_PASSWORD, 2], 'getPassword', repeated);
      await app.step(['updatePassword', PASSWORD, 'short', 2], 'onUpdateCredentialResponse', { status: 190 });
      await app.step(['updatePassword', PASSWORD, PASSWORD, 2], 'onUpdateCredentialResponse', {
        status: 164,
      });
      await app.step(['updatePassword', PASSWORD, NEW_PASSWORD, 2], 'onUpdateCredentialResponse');
      await app.logOff();
      await app.setUser('getPassword');
      await app.enter(['setPassword', NEW_PASSWORD, 0]);
    },
  },
  {
    name: 'exhausting the current password gives 153, then the log-off',
    async run({ signedIn }) {
      const app = await signedIn();
      const wrong = ['updatePassword', 'wrong', NEW_PASSWORD, 2];
      await app.step(CHANGE, 'getPassword');
      await app.step(wrong, 'getPassword', { status: 102 });
      await app.step(wrong, 'onUpdateCredentialResponse', { status: 153 });
      await app.loggedOff();
      await app.step(['resetBlockedUserAccount'], 'getActivationCode');
    },
  },
  {
    name: 'an expired password ends a step-up with 110, and is changed at sign-in in mode 4',
    settings: { passwords: { expiryDays: 1 }, sessions: { idleSeconds: 200_000, absoluteSeconds: 200_000 } },
    async run({ world, signedIn }) {
      const app = await signedIn();
      world.clock.advance({ hours: 25 });
      const id = await (await world.backend()).ask(app.user);
      await app.step(['updateNotification', id, 'approve'], 'getPassword', { challengeMode: 3 });
      await app.step(['setPassword', PASSWORD, 3], 'onUpdateNotification', { status: 110 });
      await app.loggedOff();

      await app.setUser('getPassword', { challengeMode: 0 });
      await app.step(['setPassword', PASSWORD, 0], 'getPassword', { challengeMode: 4, status: 118 });
      await app.step(['updatePassword', PASSWORD, PASSWORD, 4], 'getPassword', {
        challengeMode: 4,
        status: 164,
      });
      await app.enter(['updatePassword', PASSWORD, NEW_PASSWORD, 4]);
    },
  },
  {
    name: 'LDA is turned on (5, 16) and off (15), and a cancelled prompt falls back to the password',
    async run({ signedIn, ldaType }) {
      const app = await signedIn({ lda: true });
      expect(await capabilities(app)).toEqual([{ authenticationType: ldaType, isConfigured: 0 }]);
      await turnOn(app, ldaType, false, { status: 400, error: 160 });
      await turnOn(app, ldaType, true);
      expect(await capabilities(app)).toEqual([{ authenticationType: ldaType, isConfigured: 1 }]);
      await app.step(['manageDeviceAuthenticationModes', true, ldaType], TOGGLED, {
        status: 400,
        error: 153,
      });

      await app.step(['manageDeviceAuthenticationModes', false, ldaType], 'getPassword', {
        challengeMode: 15,
      });
      await app.step(['setPassword', PASSWORD, 15], TOGGLED, { OpMode: 0, ldaType });
      expect(await capabilities(app)).toEqual([{ authenticationType: ldaType, isConfigured: 0 }]);

      await turnOn(app, ldaType, true);
      await app.logOff();
      await app.acceptPrompts(false);
      await app.setUser('getPassword', { challengeMode: 0 });
      await app.enter(['setPassword', PASSWORD, 0]);
    },
  },
  {
    name: 'turning LDA off with no password sets one (14) and confirms it (15)',
    async run({ signedIn, ldaType }) {
      const app = await signedIn({ by: 'lda' });
      await app.step(CHANGE, 'onUpdateCredentialResponse', { status: 400, error: 118 });
      const set = { challengeMode: 14, info: { RELID_PASSWORD_POLICY: expect.any(String) } };
      await app.step(['manageDeviceAuthenticationModes', false, ldaType], 'getPassword', set);
      await app.step(['setPassword', PASSWORD, 14], 'getPassword', { challengeMode: 15 });
      await app.step(['setPassword', PASSWORD, 15], TOGGLED, { OpMode: 0 });
    },
  },
  {
    name: 'a device with no LDA lists none and cannot turn it on',
    async run({ signedIn }) {
      const app = await signedIn();
      expect(await capabilities(app)).toEqual([]);
      await app.step(['manageDeviceAuthenticationModes', true, 9], TOGGLED, { status: 400, error: 155 });
      expect(await app.call('manageDeviceAuthenticationModes', true, 5)).toMatchObject({ code: 155 });
    },
  },
  {
    name: 'resetAuthState after sign-in drops the open challenge and the session, and asks for a user',
    async run({ world, signedIn, ldaType }) {
      const app = await signedIn({ lda: true });
      await app.step(['manageDeviceAuthenticationModes', true, ldaType], 'getPassword', { challengeMode: 5 });
      await app.step(['resetAuthState'], 'onUserLoggedOff');
      await app.next('getUser');
      expect(await world.auditTypes()).toContain('session.ended');
      await app.setUser('getPassword', { challengeMode: 0 });
      await app.enter(['setPassword', PASSWORD, 0]);
      await turnOn(app, ldaType, true);
    },
  },
];

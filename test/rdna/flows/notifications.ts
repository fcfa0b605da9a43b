import { decodeJwt } from 'jose';
import { expect } from 'vitest';
import { PASSWORD } from '../../world/index.ts';

const PENDING = ['getNotifications', 0, '', 1, '', ''];
const UPDATED = 'onUpdateNotification';
const idsOf = (list) => list.map(({ notification_uuid }) => notification_uuid);
const stateOf = async (backend, id) => (await backend.call(`/approvals/${id}`)).body;

async function history(
  app,
  { count = 10, start = 1, from = '', to = '', status = '', action = '', word = '' } = {},
) {
  const call = ['getNotificationHistory', count, '', start, from, to, status, action, word, ''];
  return (await app.step(call, 'onGetNotificationsHistory')).history;
}

export const notificationFlows = [
  {
    name: 'body[0] shows the bytes that are signed, after a step-up in mode 3',
    async run({ world, signedIn }) {
      const app = await signedIn();
      const backend = await world.backend();
      await app.step(PENDING, 'onGetNotifications', { notifications: [], count: '0', total: '0' });
      const fields = [{ type: 'amount', value: '250.00', currency: 'EUR' }];
      const id = await backend.ask(app.user, { message: 'Pay “Café №5” 💶?', fields });

      const [{ body, actions }] = (await app.step(PENDING, 'onGetNotifications')).notifications;
      expect(body[0]).toMatchObject({ lng: 'English', message: expect.stringContaining('EUR 250.00') });
      expect(actions).toEqual([
        { label: 'Approve', action: 'approve', authlevel: '1' },
        { label: 'Deny', action: 'deny', authlevel: '0' },
      ]);
      await app.step(['updateNotification', id, 'APPROVE'], UPDATED, { status: 400, is_ds_verified: false });
      await app.step(['updateNotification', id, 'approve'], 'getPassword', {
        challengeMode: 3,
        attemptsLeft: 2,
      });
      await app.step(['setPassword', 'wrong', 3], 'getPassword', {
        challengeMode: 3,
        status: 102,
        attemptsLeft: 1,
      });
      await app.step(['setPassword', PASSWORD, 3], UPDATED, { notification_uuid: id, is_ds_verified: true });

      const { statement } = decodeJwt((await stateOf(backend, id)).receipt);
      expect(decodeJwt(statement).text).toBe(`${body[0].subject}\n\n${body[0].message}`);
      await app.step(['updateNotification', id, 'deny'], UPDATED, {
        status: 400,
        shown: expect.stringContaining('already'),
      });
    },
  },
  {
    name: 'a new updateNotification replaces a dismissed step-up, and the password approves only that one',
    async run({ world, signedIn }) {
      const app = await signedIn();
      const backend = await world.backend();
      const [first, second] = [await backend.ask(app.user), await backend.ask(app.user)];
      await app.step(['updateNotification', first, 'approve'], 'getPassword');
      const early = await app.together(
        ['updateNotification', second, 'approve'],
        ['setPassword', PASSWORD, 3],
      );
      expect(early.map(({ code }) => code)).toEqual([0, 120]);
      await app.next('getPassword', { challengeMode: 3 });
      await app.step(['setPassword', PASSWORD, 3], UPDATED, { notification_uuid: second });
      expect(await stateOf(backend, first)).toMatchObject({ status: 'pending' });
    },
  },
  {
    name: 'two answers sent at once both arrive',
    async run({ world, signedIn }) {
      const app = await signedIn();
      const backend = await world.backend();
      const ids = [await backend.ask(app.user, { authLevel: 0 }), await backend.ask(app.user)];
      await app.together(['updateNotification', ids[0], 'approve'], ['updateNotification', ids[1], 'deny']);
      for (const id of ids) await app.next(UPDATED, { notification_uuid: id });
    },
  },
  {
    name: 'an exhausted step-up gives 153, then onUserLoggedOff, then getUser',
    async run({ world, signedIn }) {
      const app = await signedIn();
      const id = await (await world.backend()).ask(app.user);
      await app.step(['updateNotification', id, 'approve'], 'getPassword');
      await app.step(['setPassword', 'wrong', 3], 'getPassword', { status: 102 });
      await app.step(['setPassword', 'wrong', 3], UPDATED, { status: 153 });
      await app.loggedOff();
    },
  },
  {
    name: 'an LDA step-up asks for nothing, and cancelling it with no password gives 131',
    async run({ world, signedIn }) {
      const app = await signedIn({ by: 'lda' });
      const backend = await world.backend();
      const [first, second] = [await backend.ask(app.user), await backend.ask(app.user)];
      await app.step(['updateNotification', first, 'approve'], UPDATED);
      expect(decodeJwt((await stateOf(backend, first)).receipt).amr).toContain('lda');
      await app.acceptPrompts(false);
      await app.step(['updateNotification', second, 'approve'], UPDATED, { status: 400, error: 131 });
    },
  },
  {
    name: 'pending notifications and history are paged and filtered',
    async run({ world, signedIn }) {
      const app = await signedIn();
      const backend = await world.backend();
      const ids = [];
      for (const more of [{ title: 'Rent' }, { expiresIn: 10 }, {}]) {
        ids.push(await backend.ask(app.user, more));
        world.clock.advance({ seconds: 2 });
      }
      const page = await app.step(['getNotifications', 1, '', 2, '', ''], 'onGetNotifications');
      expect(page).toMatchObject({
        start: '2',
        count: '1',
        total: '3',
        notifications: [{ notification_uuid: ids[1] }],
      });
      const { create_ts: when } = page.notifications[0];
      await app.step(['getNotifications', 0, '', 1, when, ''], 'onGetNotifications', { total: '2' });
      expect(await app.call('getNotifications', 0, '', 1, 'yesterday', '')).toMatchObject({ code: 4 });

      expect(await history(app)).toEqual([]);
      await app.step(['updateNotification', ids[0], 'deny'], UPDATED);
      await backend.call(`/approvals/${ids[2]}/cancel`, {});
      world.clock.advance({ seconds: 10 });
      expect(await history(app)).toMatchObject([
        { status: 'DISCARDED', action_performed: 'NONE', signing_status: 'NA' },
        { status: 'EXPIRED', action_performed: 'NONE', signing_status: 'NA' },
        { status: 'UPDATED', action_performed: 'deny', signing_status: 'Verified' },
      ]);
      for (const [query, found] of [
        [{ count: 1, start: 2 }, [ids[1]]],
        [{ from: when, to: when }, [ids[1]]],
        [{ status: 'EXPIRED' }, [ids[1]]],
        [{ status: 'TAMPERED' }, []],
        [{ action: 'deny' }, [ids[0]]],
        [{ word: 'rent' }, [ids[0]]],
      ]) {
        expect(idsOf(await history(app, query))).toEqual(found);
      }
    },
  },
];

import { expect } from 'vitest';
import { issueOperatorCode } from '../../../src/identity/credentials/recovery-codes.ts';
import { adminKey } from '../../world/admin.ts';
import { codeIn, PASSWORD } from '../../world/index.ts';

const PENDING = ['getNotifications', 0, '', 1, '', ''];
const LISTED = 'onGetRegistredDeviceDetails';
const CHANGED = 'onUpdateDeviceDetails';
const FALLBACK = ['fallbackNewDeviceActivationFlow'];
const MAILED = { info: { CODE_SOURCE: 'message' } };

const list = (app, expected) => app.step(['getRegisteredDeviceDetails', app.user.username], LISTED, expected);
const change = (app, device, status, devName, expected) =>
  app.step(
    ['updateDeviceDetails', app.user.username, JSON.stringify({ device: [{ ...device, status, devName }] })],
    CHANGED,
    { dev_uuid: device.devUUID, ...expected },
  );

/** Has `second` ask to be added, as React Native apps do, and returns the request on `first`. */
async function askFirst(first, second) {
  await second.setUser('addNewDeviceOptions', { userID: first.user.username });
  await second.askToBeAdded();
  const { notifications } = await first.step(PENDING, 'onGetNotifications', { count: '1' });
  return notifications[0];
}

/** Approves the request with the password, and returns the code for the new device. */
async function approveDevice(app, { notification_uuid, body }) {
  await app.step(['updateNotification', notification_uuid, 'approve'], 'getPassword');
  const { shown } = await app.step(['setPassword', PASSWORD, 3], 'onUpdateNotification');
  expect(body[0].message).toContain(codeIn(shown));
  return codeIn(shown);
}

async function addByApproval(first, second) {
  const code = await approveDevice(first, await askFirst(first, second));

  await second.next('getActivationCode', {
    shown: expect.stringContaining('other device'),
    info: { CODE_SOURCE: 'device' },
  });
  await second.step(['setActivationCode', code], 'getPassword', { challengeMode: 0 });
  await second.enter(['setPassword', PASSWORD, 0]);
}

export const deviceFlows = [
  {
    name: 'a further device is approved, renamed and, after the cooling period, deleted',
    async run({ world, signedIn, started, offers }) {
      const first = await signedIn();
      const second = await started({ user: first.user });
      await addByApproval(first, second);

      const { device } = await list(first, { deviceManagementCoolingPeriodEndTimestamp: null });
      expect(device).toMatchObject([{ status: 'ACTIVE' }, { status: 'ACTIVE' }]);
      const own = device.find(({ currentDevice }) => currentDevice);
      const other = device.find(({ currentDevice }) => !currentDevice);
      await change(first, own, 'Delete', '', { status: 400 });
      await change(first, other, 'Update', 'ab', { status: 400 });
      expect(await first.call('updateDeviceDetails', '', '{"device":[]}')).toMatchObject({ code: 85 });
      if (offers('updateDeviceDetails JSON'))
        expect(await first.call('updateDeviceDetails', '', '{')).toMatchObject({ code: 86 });
      await change(first, other, 'Update', ' Spare phone ');

      const cooling = await list(first, { status: 146 });
      expect(cooling.device.map(({ devName }) => devName)).toContain('Spare phone');
      expect(cooling.deviceManagementCoolingPeriodEndTimestamp).toBeGreaterThan(world.clock.now());
      await change(first, other, 'Delete', '', { status: 146 });
      world.clock.advance({ seconds: 61 });
      await change(first, other, 'Delete', '');

      await second.next('onSessionTimeout', { text: expect.stringContaining('removed') });
      await second.start();
      await addByApproval(first, second);
    },
  },
  {
    name: 'a computer that signed in once is listed with devBind 1, until its session ends',
    async run({ world, signedIn }) {
      const app = await signedIn();
      const borrowed = await world.device({ name: 'Library PC' });
      await borrowed.answer(app.user.username);
      await borrowed.answer('once');
      await borrowed.asked('waiting');
      const { notifications } = await app.step(PENDING, 'onGetNotifications', { count: '1' });
      const code = await approveDevice(app, notifications[0]);
      await (await borrowed.asked('code')).answer(code);

      const bindings = async () =>
        (await list(app)).device.map(({ currentDevice, devBind }) => [currentDevice, devBind]).sort();
      expect(await bindings()).toEqual([
        [false, 1],
        [true, 0],
      ]);
      await borrowed.client.logOff();
      expect(await bindings()).toEqual([[true, 0]]);
    },
  },
  {
    name: 'a userID must be this account’s, by any name that it has had in the session',
    async run({ world, signedIn }) {
      const app = await signedIn();
      const { username, email, id } = app.user;
      const { device } = await list(app);
      const rename = JSON.stringify({ device: [{ ...device[0], status: 'Update', devName: 'Renamed' }] });
      const other = (await world.addUser()).username;
      const refused = await app.together(
        ['getRegisteredDeviceDetails', other],
        ['updateDeviceDetails', other, rename],
        ['getAllChallenges', other],
      );
      expect(refused.map(({ code }) => code)).toEqual([79, 79, 79]);
      const unchanged = { device: [{ devName: device[0].devName }] };
      for (const name of ['', email, ` ${username.toUpperCase()}`])
        await app.step(['getRegisteredDeviceDetails', name], LISTED, unchanged);

      await app.logOff();
      await (await adminKey(world))(`PATCH /users/${id}`, { username: 'renamed' });
      await app.setUser('getPassword');
      app.user = { ...app.user, username: 'renamed' };
      await app.enter(['setPassword', PASSWORD, 0]);
      for (const name of [username, 'renamed']) await app.step(['getRegisteredDeviceDetails', name], LISTED);
    },
  },
  {
    name: 'updateDeviceDetails takes the whole list with one entry changed',
    async run({ world, signedIn, started }) {
      const first = await signedIn();
      await addByApproval(first, await started({ user: first.user }));
      const whole = (...device) => ['updateDeviceDetails', '', JSON.stringify({ device })];
      for (const [changed, others] of [
        [{ status: 'Update', devName: 'Marked' }, {}],
        [{ devName: 'Unmarked' }, {}],
        [{ status: 'Update', devName: 'All marked' }, { status: 'Update' }],
        [{ status: 'Delete' }, {}],
      ]) {
        const { device } = await list(first);
        const [own, other] = [true, false].map((is) =>
          device.find(({ currentDevice }) => currentDevice === is),
        );
        const two = whole({ ...own, status: 'Update', devName: 'One' }, { ...other, status: 'Delete' });
        expect((await first.together(whole(own, other), two)).map(({ code }) => code)).toEqual([85, 85]);
        await first.step(whole({ ...own, ...others }, { ...other, ...changed }), CHANGED, {
          dev_uuid: other.devUUID,
        });
        world.clock.advance({ seconds: 61 });
      }
      expect((await list(first)).device).toMatchObject([{ currentDevice: true }]);
    },
  },
  {
    name: 'a rejected or expired request ends in onSessionTimeout, and declining in getUser',
    async run({ world, signedIn, started }) {
      const first = await signedIn();
      const second = await started({ user: first.user });
      const { notification_uuid } = await askFirst(first, second);
      await first.step(['updateNotification', notification_uuid, 'deny'], 'onUpdateNotification');
      await second.next('onSessionTimeout', { text: expect.stringContaining('denied') });

      await second.start();
      await askFirst(first, second);
      world.clock.advance({ minutes: 6 });
      await second.next('onSessionTimeout', { text: expect.stringContaining('expired') });

      await second.start();
      await second.setUser('addNewDeviceOptions');
      await second.step(['performVerifyAuth', false], 'getUser');
    },
  },
  {
    name: 'the fallback during a pending approval needs the code and the password, and puts the device on hold',
    async run({ world, signedIn, started }) {
      const first = await signedIn();
      const second = await started({ user: first.user });
      await askFirst(first, second);
      await second.step(FALLBACK, 'getActivationCode', MAILED);
      await first.step(PENDING, 'onGetNotifications', { count: '0' });
      const existing = { challengeMode: 0, info: { ENABLE_FORGOT_PASSWORD: 'true' } };
      await second.step(await second.mailedCode(), 'getPassword', existing);
      await second.enter(['setPassword', PASSWORD, 0]);

      const held = { status: 146, shown: expect.stringContaining('hold') };
      const { device } = await list(second, held);
      expect(device).toHaveLength(2);
      await change(second, device[0], 'Update', 'Mine now', held);
      const id = await (await world.backend()).ask(first.user);
      await second.step(['updateNotification', id, 'approve'], 'onUpdateNotification', held);
      await second.step(
        ['authenticateUserAndSignData', 'data', 0, 0, 'why'],
        'onAuthenticateUserAndSignData',
        held,
      );
      await second.step(['updateNotification', id, 'deny'], 'onUpdateNotification');
    },
  },
  {
    name: 'the fallback works while the request is in flight, and after too many prompts, with no loop',
    settings: { devices: { promptLimit: 1 } },
    async run({ signedIn, started, offers }) {
      const first = await signedIn();
      const second = await started({ user: first.user });
      await second.setUser('addNewDeviceOptions');
      const results = await second.together(
        ['performVerifyAuth', true],
        ['performVerifyAuth', true],
        FALLBACK,
      );
      expect(results.map(({ code }) => code)).toEqual([0, 0, 0]);
      await second.next('getActivationCode', MAILED);

      await second.step(['resetAuthState'], 'getUser');
      await second.setUser('addNewDeviceOptions');
      const { error } = await second.call('performVerifyAuth', true);
      if (offers('awaited results'))
        expect(error).toMatchObject({ longErrorCode: 2, errorString: expect.stringContaining('Too many') });
      await second.step(FALLBACK, 'getActivationCode', MAILED);
    },
  },
  {
    name: 'with no password, the fallback asks for a recovery code as a second code',
    async run({ world, signedIn, started }) {
      const first = await signedIn({ by: 'lda' });
      const second = await started({ user: first.user });
      await second.setUser('addNewDeviceOptions');
      await second.step(FALLBACK, 'getActivationCode', MAILED);
      const { code } = await world.operate(first.user, issueOperatorCode);
      await second.step(await second.mailedCode(), 'getActivationCode', {
        shown: expect.stringContaining('recovery code'),
        info: { CODE_SOURCE: 'recovery', CODE_DIGITS: '20' },
      });
      await second.step(['setActivationCode', code], 'getPassword', { challengeMode: 1 });
      await second.enter(['setPassword', PASSWORD, 1]);
    },
  },
];

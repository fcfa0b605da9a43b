import { expect } from 'vitest';
import { PASSWORD, until } from '../../world/index.ts';

const WARNING = 'onSessionTimeOutNotification';

/** Moves the server's clock. The device learns of it from a request that does not count as activity. */
async function wait(world, app, seconds, name) {
  world.clock.advance({ seconds });
  await app.call('requestNewAccessToken', 'to learn the time');
  const events = [await app.take(), await app.take()];
  expect(events.map((event) => event.name).sort()).toEqual(['onAccessTokenRefreshed', name]);
  return events.find((event) => event.name === name);
}

export const sessionFlows = [
  {
    name: 'the idle limit warns, is extended, then ends the session; initialize works again',
    settings: { sessions: { idleSeconds: 300 } },
    async run({ world, signedIn }) {
      const app = await signedIn();
      const warning = await wait(world, app, 250, WARNING);
      expect(warning).toMatchObject({ userID: app.user.username, sessionCanBeExtended: 1 });
      expect(warning.timeLeftInSeconds).toBeLessThanOrEqual(50);
      await app.step(['extendSessionIdleTimeout'], 'onSessionExtensionResponse');
      await wait(world, app, 250, WARNING);

      world.clock.advance({ seconds: 100 });
      await app.call('requestNewAccessToken', 'to learn the time');
      let event = await app.take();
      if (event.name === 'onAccessTokenRefreshed') event = await app.take();
      expect(event).toEqual({ name: 'onSessionTimeout', text: expect.stringContaining('timed out') });
      expect(await app.call('getNotifications', 0, '', 1, '', '')).toMatchObject({ code: 5 });

      await app.start();
      await app.setUser('getPassword');
      await app.enter(['setPassword', PASSWORD, 0]);
    },
  },
  {
    name: 'the absolute limit warns and cannot be extended',
    settings: { sessions: { idleSeconds: 900, absoluteSeconds: 300 } },
    async run({ world, signedIn }) {
      const app = await signedIn();
      expect(await wait(world, app, 250, WARNING)).toMatchObject({ sessionCanBeExtended: 0 });
      await app.step(['extendSessionIdleTimeout'], 'onSessionExtensionResponse', { status: 400, error: 120 });
    },
  },
  {
    name: 'a new access token is a different one',
    async run({ signedIn }) {
      const app = await signedIn();
      await app.step(['requestNewAccessToken', 'why'], 'onAccessTokenRefreshed');
      const ids = app
        .events('onAccessTokenRefreshed')
        .map(({ accessTokenInfo }) => JSON.parse(accessTokenInfo).jti);
      expect(new Set(ids).size).toBe(2);
    },
  },
  {
    name: 'a device token given before initialize is held until sign-in, and a later one replaces it',
    async run({ world, open }) {
      const receiver = await world.receiver();
      const webhookSecret = `whsec_${Buffer.alloc(32, 7).toString('base64')}`;
      await world.restart({ push: { webhookUrl: receiver.url, webhookSecret } });
      const backend = await world.backend();
      const stored = async () =>
        (await world.db.selectFrom('devices').select('pushAddress').executeTakeFirst()).pushAddress;

      const app = await open();
      await app.call('setDeviceToken', 'first-token');
      await app.start();
      await app.activate();
      const first = await until(stored);
      await backend.ask(app.user);
      await until(() => receiver.calls.some(({ body }) => body.includes('first-token')));

      await app.call('setDeviceToken', 'second-token');
      await until(async () => (await stored()) !== first);
      await backend.ask(app.user);
      await expect.poll(() => receiver.calls.at(-1).body).toContain('second-token');
    },
  },
];

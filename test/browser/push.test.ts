import { createECDH, randomBytes } from 'node:crypto';
import { expect } from 'vitest';
import { test } from './fixture/index.ts';

/**
 * Runs in the page. A browser subscribes at its maker's push service, which a test must not call, and
 * the packaged Chromium can grant no permission to notify.
 */
function standInForPushService(subscription) {
  Object.defineProperty(Notification, 'permission', { value: 'granted' });
  Notification.requestPermission = async () => 'granted';
  PushManager.prototype.getSubscription = async () => null;
  PushManager.prototype.subscribe = async () => ({ ...subscription, toJSON: () => subscription });
}

/** Runs in the service worker. */
function recordNotifications() {
  self.registration.showNotification = async (title, options) => {
    self.shown = { title, ...options };
  };
}

test('notifications are turned on and off, and speak the present language', async ({ world }) => {
  const { url: endpoint } = await world.receiver();
  await world.restart({ name: 'Example Bank', push: { webPushOrigins: [endpoint] } });
  const keys = {
    p256dh: createECDH('prime256v1').generateKeys('base64url'),
    auth: randomBytes(16).toString('base64url'),
  };
  const tab = await world.browser({
    before: ({ context }) => context.addInitScript(standInForPushService, { endpoint, keys }),
  });
  await tab.activate();
  const cdp = await tab.context.newCDPSession(tab.page);
  const registered = new Promise((resolve) =>
    cdp.on('ServiceWorker.workerRegistrationUpdated', ({ registrations: [one] }) => one && resolve(one)),
  );
  await cdp.send('ServiceWorker.enable');
  const address = async () =>
    (await world.db.selectFrom('devices').selectAll().executeTakeFirst()).pushAddress;
  const setting = () => tab.row(tab.words('app.push.title'));

  await tab.follow('app.nav.security');
  const [worker] = await Promise.all([
    tab.context.waitForEvent('serviceworker'),
    tab.press('sdk.lda.consentApprove', setting()),
  ]);
  await tab.button('app.action.turnOff', setting()).waitFor();
  expect(await address()).not.toBeNull();

  const { registrationId } = await registered;
  await worker.evaluate(recordNotifications);
  async function push() {
    await cdp.send('ServiceWorker.deliverPushMessage', { origin: world.url, registrationId, data: '' });
    return worker.evaluate(() => self.shown);
  }
  const inPresentLanguage = () => ({ body: expect.stringMatching(tab.words('app.push.message')) });
  await expect.poll(push).toMatchObject({ title: 'Example Bank', ...inPresentLanguage() });
  await tab.openLanguages();
  await tab.chooseLanguage('ar-SA');
  await expect.poll(push).toMatchObject({ lang: 'ar-SA', dir: 'rtl', ...inPresentLanguage() });

  await tab.press('app.action.turnOff', setting());
  await expect.poll(address).toBeNull();
});

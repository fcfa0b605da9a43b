import { expect } from 'vitest';
import { PASSWORD, test } from './fixture/index.ts';

/** Runs in the page, on the SDK's key store. */
function inKeyStore(task) {
  return new Promise((resolve) => {
    indexedDB.open('handfast').onsuccess = ({ target: { result: database } }) => {
      const keys = database.transaction('keys', 'readwrite').objectStore('keys');
      keys[task]().onsuccess = async ({ target: { result = [] } }) => {
        const tries = result.map(({ privateKey }) => crypto.subtle.exportKey('pkcs8', privateKey));
        resolve((await Promise.allSettled(tries)).map(({ reason }) => reason?.name ?? 'exported'));
      };
    };
  });
}

test('activates by password, through each mistake on the way, and signs in again', async ({ world }) => {
  const user = await world.addUser();
  const tab = await world.browser();
  await tab.reaches('sdk.lda.signIn');
  await tab.check('user');
  await tab.enterName('  ');
  await tab.isTold('error.invalid_name');

  await tab.enterName(user.username.toUpperCase());
  await tab.reaches('app.code.title');
  await tab.check('code');
  await tab.enterCode('0000 0000');
  await tab.isTold('error.wrong_code');
  await tab.sees('app.attemptsLeft', { count: 4 });
  await tab.check('code-wrong');
  await tab.press('app.code.resend');
  await tab.isTold('app.code.resent');
  await tab.enterMailedCode(user);

  const rulesMet = tab.page.getByRole('img', { name: tab.words('app.password.ruleMet') });
  await tab.field('app.password.new').fill('seven77');
  expect(await rulesMet.count()).toBe(0);
  await tab.field('app.password.new').fill('eight888');
  expect(await rulesMet.count()).toBe(1);
  await tab.check('set-password');
  await tab.choosePassword(PASSWORD, 'something else');
  await tab.isTold('app.password.mismatch');
  await tab.choosePassword('password');
  await tab.page.locator('input[name=new-password][aria-invalid]').waitFor();
  await tab.choosePassword();
  await tab.sees('app.approvals.empty');
  await tab.check('dashboard');

  await tab.logOff();
  await tab.press('app.action.continue');
  await tab.enterPassword('not the password');
  await tab.isTold('error.wrong_password');
  expect(await tab.field('sdk.label.password').inputValue()).toBe('');
  await tab.check('verify-password');
  await tab.enterPassword();
  await tab.sees('app.home.signedIn', { name: user.username });
});

test('activates by fingerprint, signs in with it, and gets back in by code without it', async ({ world }) => {
  const user = await world.addUser();
  const tab = await world.browser({ finger: true });
  await tab.enterName(user.email);
  await tab.enterMailedCode(user);
  await tab.reaches('sdk.lda.consentTitle');
  await tab.check('lda-consent');
  await tab.press('sdk.lda.consentApprove');
  await tab.sees('app.recovery.offer');
  await tab.check('dashboard-no-password');

  await tab.logOff();
  const uses = await tab.finger.uses();
  await tab.press('app.action.continue');
  await tab.reaches('app.home.title');
  expect(await tab.finger.uses()).toBeGreaterThan(uses);

  await tab.logOff();
  await tab.finger.matches(false);
  await tab.press('app.action.continue');
  await tab.isTold('error.lda_cancelled');
  await tab.check('user-recover');
  await tab.press('app.user.recover');
  await tab.enterMailedCode(user);
  await tab.press('sdk.lda.consentReject');
  await tab.choosePassword();
  await tab.sees('app.hold.alone');
});

test('remembers several accounts, the most recent first', { tags: 'slow' }, async ({ world }) => {
  const tab = await world.browser();
  const first = (await tab.activate()).user;
  await tab.logOff();
  const second = (await tab.activate()).user;
  await tab.logOff();
  expect(await tab.field('sdk.label.user').inputValue()).toBe(second.username);
  await tab.check('user-accounts');

  await tab.page.getByRole('button', { name: first.username }).click();
  await tab.enterPassword();
  await tab.sees('app.home.signedIn', { name: first.username });
});

test('a reload keeps the session, under a key that no script can read', { tags: 'slow' }, async ({
  world,
}) => {
  const tab = await (await world.browser()).activate();
  await tab.follow('app.nav.devices');
  await tab.page.reload();
  await tab.reaches('app.nav.devices');
  expect(await tab.page.evaluate(inKeyStore, 'getAll')).toEqual([expect.stringMatching(/^InvalidAccess/)]);
});

test('two tabs act at once, and logging off in one logs off both', { tags: 'slow' }, async ({ world }) => {
  const first = await (await world.browser()).activate();
  const tabs = [first, await first.anotherTab()];
  for (const tab of tabs) {
    await tab.follow('app.nav.signing');
    await tab.field('app.signing.payload').fill('Text');
    await tab.field('app.signing.reason').fill('Reason');
    await tab.field('app.signing.level0').check();
  }
  await Promise.all(tabs.map((tab) => tab.press('app.signing.submit')));
  await Promise.all(tabs.map((tab) => tab.reaches('app.signing.done')));
  expect((await world.auditTypes()).filter((type) => type === 'data.signed')).toHaveLength(2);

  await tabs[1].logOff();
  await first.reaches('sdk.lda.signIn');
});

test('an evicted key is explained, and the device can be bound again', { tags: 'slow' }, async ({
  world,
}) => {
  const tab = await (await world.browser()).activate();
  await tab.page.evaluate(inKeyStore, 'clear');
  await tab.page.reload();
  await tab.isTold('error.device_key_lost');

  await tab.enterName(tab.user.username);
  await tab.page.getByText(tab.words('app.newDevice.fallback')).click();
  await tab.enterMailedCode(tab.user);
  await tab.enterPassword();
  await tab.sees('app.hold.alone');
  expect((await world.auditTypes()).filter((type) => type === 'device.bound')).toHaveLength(2);
});

test('a form that is sent after 30 idle minutes goes on under the same name', { tags: 'slow' }, async ({
  world,
}) => {
  const user = await world.addUser();
  const tab = await world.browser();
  await tab.enterName(user.username);
  const stale = await world.mail.code(user.email);
  world.clock.advance({ minutes: 31 });
  await tab.enterCode(stale);
  await tab.isTold('error.code_expired');
  expect(await tab.page.getByText(user.username).count()).toBe(1);
  await tab.enterMailedCode(user);
  await tab.choosePassword();

  await tab.logOff();
  await tab.press('app.action.continue');
  await tab.reaches('app.password.verifyTitle');
  world.clock.advance({ minutes: 31 });
  await tab.enterPassword();
  await tab.reaches('app.home.title');
});

test('secrets are cleared when the page is hidden, and the name is not', { tags: 'slow' }, async ({
  world,
}) => {
  const user = await world.addUser();
  const tab = await world.browser();
  async function afterHiding(fields, text) {
    for (const field of fields) await field.fill(text);
    await tab.setHidden(true);
    const left = await Promise.all(fields.map((field) => field.inputValue()));
    await tab.setHidden(false);
    return left;
  }

  expect(await afterHiding([tab.field('sdk.label.user')], user.username)).toEqual([user.username]);
  await tab.press('app.action.continue');
  expect(await afterHiding([tab.field('app.code.label', { count: 8 })], '1234')).toEqual(['']);
  await tab.enterMailedCode(user);
  const fields = [tab.field('app.password.new'), tab.field('app.password.repeat')];
  expect(await afterHiding(fields, PASSWORD)).toEqual(['', '']);
  expect(await tab.page.content()).not.toContain(PASSWORD);

  await tab.choosePassword();
  await tab.logOff();
  await tab.press('app.action.continue');
  expect(await afterHiding([tab.field('sdk.label.password')], PASSWORD)).toEqual(['']);
});

import { join } from 'node:path';
import { expect } from 'vitest';
import { editAccount } from '../../src/identity/profile/edit.ts';
import { writeLogo } from '../world/logo.ts';
import { adminConsole } from './console-tab.ts';
import { test } from './fixture/index.ts';

async function branded(site, more) {
  const world = await site(more);
  const brand = {
    logo: writeLogo(world.folder()),
    color: '#e0218a',
    support: 'https://help.example.com/sign-in',
  };
  await world.restart({ brand });
  return world;
}

/** With SCREENSHOTS set, pictures each mail as a mail program would draw it. */
async function photographMail(world, chromium) {
  if (!process.env.SCREENSHOTS) return;
  await world.delivered();
  const page = await chromium.newPage({ viewport: { width: 600, height: 500 } });
  for (const { subject, html } of world.mail.received) {
    await page.setContent(html);
    const name = subject.replace(/[^\p{L}]+/gu, '-');
    await page.screenshot({ path: join(process.env.SCREENSHOTS, 'mail', `${name}.png`), fullPage: true });
  }
  await page.close();
}

test('a person loses their only phone and their password, and gets back in', async ({ site, chromium }) => {
  const world = await branded(site, { devices: { recoveryHoldSeconds: 600 } });
  const phone = await (await world.browser()).activate();
  const { user } = phone;
  expect(await phone.link('app.help').getAttribute('href')).toBe('https://help.example.com/sign-in');
  await phone.follow('app.nav.security');
  await phone.press('app.recovery.create');
  await phone.enterPassword();
  const saved = await phone.page.locator('.recovery-codes code').first().textContent();
  await phone.page.close();

  const tab = await world.browser({ clock: true });
  await tab.reaches('sdk.lda.signIn');
  expect(await tab.link('app.login.link').count()).toBe(0);
  await tab.enterName(user.username);
  await tab.text('app.newDevice.fallback').click();
  await tab.sees('app.code.whereMail');
  await tab.check('branded-code');
  await tab.enterMailedCode(user);
  await tab.press('app.password.useRecovery');
  await tab.sees('sdk.code.recoveryHint');
  await tab.check('branded-recovery-code');
  await tab.enterCode(saved, 20);
  await tab.choosePassword('a wholly new password');
  await tab.sees('app.hold.alone');
  await tab.sees('app.devices.predecessor');
  await tab.check('branded-held');

  await tab.wait(601);
  await tab.follow('app.approvals.review');
  await tab.press('app.devices.remove');
  await tab.press('app.devices.remove');
  await expect.poll(() => tab.page.locator('a.row').count()).toBe(1);
  await tab.page.locator('a.row').click();
  await tab.sees('app.devices.currentStays');
  await tab.check('branded-own-device');

  await tab.follow('app.nav.profile');
  await tab.check('profile');
  await tab.press('app.profile.change', tab.row(user.email));
  await tab.field('app.user.email').fill('moved@example.com');
  await tab.check('profile-email');
  await tab.press('app.action.continue');
  await tab.enterPassword('a wholly new password');
  await tab.enterMailedCode({ email: 'moved@example.com' });
  await tab.isTold('app.profile.saved');
  await tab.row('moved@example.com').waitFor();
  await photographMail(world, chromium);
});

test('an operator mends a wrong address, and the invitation leads the person in', { tags: 'slow' }, async ({
  site,
  chromium,
}) => {
  const world = await branded(site, { name: 'Example Bank', signing: { page: false } });
  const desk = await adminConsole(world);
  const user = await world.addUser({ username: 'anna', email: 'ana@example.com', name: 'Anna Test' });
  await desk.follow('Users');
  await desk.follow('anna');
  await desk.click('Edit');
  await desk.field('E-mail address').fill('anna@example.com');
  await desk.check('edit-user');
  await desk.stepUp('Update user', 'User updated.');
  await desk.click('Send invitation');
  await desk.stepUp('Send invitation', 'The invitation is on its way.');
  await desk.sees('E-mail address changed');
  await desk.check('edited-user');

  const { html } = await world.mail.next('anna@example.com');
  const tab = await world.browser({
    url: /href="([^"]+#[^"]+)"/.exec(html)[1],
    language: 'en-US',
    finger: true,
  });
  await tab.press('app.action.continue');
  await tab.enterMailedCode({ email: 'anna@example.com' });
  await tab.press('sdk.lda.consentApprove');
  await tab.reaches('app.home.title');
  expect(await tab.link('app.nav.signing').count()).toBe(0);

  const fields = [
    { type: 'amount', value: '1250.00', currency: 'EUR' },
    { type: 'payee', value: 'Example Shop', account: 'DE02 1203 0000 0000 2020 51' },
  ];
  await (await world.backend('Online banking')).ask(user, { fields });
  await tab.sees('app.approvals.from', { name: 'Online banking' });
  await tab.check('branded-payment');
  await tab.press('approval.action.approve');
  await tab.isTold('approval.result.approved');
  await tab.follow('app.nav.history');
  await tab.text('approval.result.approved').waitFor({ state: 'detached' });

  const manifest = await (await fetch(`${world.address}/manifest.webmanifest`)).json();
  expect(manifest).toMatchObject({
    name: 'Example Bank',
    icons: [{ src: 'logo', type: 'image/png', sizes: '96x64' }],
  });
  expect(await tab.page.locator('.brand img').evaluate((image) => image.naturalWidth)).toBe(96);
  await world.operate(user, editAccount, { username: 'anna.test' });
  await photographMail(world, chromium);
});

test('in a browser that demands it, each fingerprint prompt starts within a tap', { tags: 'slow' }, async ({
  world,
}) => {
  const likeOldSafari = () => {
    Object.defineProperty(navigator, 'vendor', { value: 'Apple Computer, Inc.' });
    delete PublicKeyCredential.getClientCapabilities;
    for (const name of ['create', 'get']) {
      const real = navigator.credentials[name].bind(navigator.credentials);
      navigator.credentials[name] = (options) =>
        window.event?.type === 'click'
          ? real(options)
          : Promise.reject(new DOMException('No gesture', 'NotAllowedError'));
    }
  };
  const tab = await world.browser({ finger: true, before: ({ page }) => page.addInitScript(likeOldSafari) });
  await tab.activate();
  await tab.logOff();
  await tab.press('app.action.continue');
  await tab.reaches('sdk.lda.confirm');
  await tab.check('lda-prompt');
  await tab.press('app.factor.lda');

  const shop = await world.backend();
  const id = await shop.ask(tab.user, { authLevel: 3 });
  await tab.press('approval.action.approve');
  await tab.press('app.factor.lda');
  await tab.isTold('approval.result.approved');
  expect((await shop.call(`/approvals/${id}`)).body.action).toBe('approve');
});

test('a new fingerprint waits for level 3, until an older one or an operator confirms it', {
  tags: 'slow',
}, async ({ world }) => {
  const phone = await (await world.browser({ finger: true })).activate();
  const { user } = phone;
  await phone.follow('app.nav.security');
  await phone.press('app.recovery.create');
  await phone.sees('app.recovery.keep');
  const saved = await phone.page.locator('.recovery-codes code').allTextContents();
  await phone.press('app.recovery.saved');
  for (const name of ['Tablet', 'Laptop']) {
    const device = await world.device({ lda: true, name });
    await device.answer(user.username);
    await device.answer('fallback');
    await device.typeMailedCode(user);
    await device.answer(saved.pop());
    await phone.follow('app.nav.devices');
    await device.finish();
    await phone.page.locator('a.row').getByText(name).click();
    await phone.press('app.hold.lift');
    await phone.press('app.hold.lift');
    await phone.button('app.hold.lift').waitFor({ state: 'detached' });
  }
  await phone.sees('app.ldaCooling.notice');
  await phone.check('lda-cooling');
  await phone.press('app.ldaCooling.confirm');
  await phone.press('app.ldaCooling.confirm');
  await phone.text('app.ldaCooling.notice').waitFor({ state: 'detached' });

  const desk = await adminConsole(world);
  await desk.follow('Users');
  await desk.follow(user.username);
  await desk.sees('No level 3 until');
  await desk.check('lda-cooling');
  await desk.click('Confirm biometrics: Tablet');
  await desk.stepUp('Confirm biometrics', 'Biometrics confirmed.');
  expect((await world.auditTypes()).filter((type) => type === 'lda.confirmed')).toHaveLength(2);
});

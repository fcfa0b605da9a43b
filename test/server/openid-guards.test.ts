import { join } from 'node:path';
import { ACR } from '@handfast/protocol';
import * as openid from 'openid-client';
import { describe, expect, inject } from 'vitest';
import { backUp, restore } from '../../src/operator/maintenance/backup.ts';
import { updateClient } from '../../src/operator/manage-clients.ts';
import { test } from '../world/index.ts';
import { CALLBACK, cookieBrowser, loginPage, relyingParty, signedInOnce } from '../world/openid.ts';

const refusalsIn = (world) =>
  world.db.selectFrom('audit').selectAll().where('type', '=', 'app.refused').execute();

describe('a code goes', () => {
  test("only to the browser that gave the proof, though a neighbouring host plants another's cookies", async ({
    world,
  }) => {
    const [phone, app] = [await world.activatedDevice(), await relyingParty(world)];
    const intruders = await app.begin();
    const victim = cookieBrowser(world);
    for (const [key, cookie] of intruders.browser.jar) victim.jar.set(key, cookie);
    const step = await loginPage(victim, intruders.at.url).continueWith(phone);

    const ownDevice = await world.activatedDevice();
    for (const reply of [step, await intruders.cancel(), await intruders.continueWith(ownDevice)])
      expect(await intruders.browser.visit(reply.url)).toMatchObject({ status: 400 });

    // A page that lost the reply asks again.
    const own = await app.begin();
    const before = [...own.browser.jar];
    await own.continueWith(phone);
    own.browser.jar.clear();
    for (const [key, cookie] of before) own.browser.jar.set(key, cookie);
    expect((await own.redeem(await own.leave(own.continueWith(phone)))).claims().sub).toBe(phone.user.id);
  });

  test('to no address that was taken off the app meanwhile', async ({ world }) => {
    const [phone, app] = [await world.activatedDevice(), await relyingParty(world)];
    const login = await app.begin();
    await world.operator((tx) => updateClient(tx, 'wiki', { redirectUris: [`${CALLBACK}2`] }));
    expect(await login.browser.visit((await login.continueWith(phone)).url)).toMatchObject({ status: 400 });
  });
});

test.skipIf(inject('postgresUrl'))('a restored backup brings back no token', async ({ world }) => {
  const [phone, app] = [await world.activatedDevice(), await relyingParty(world)];
  const tokens = await app.signIn(phone);
  const { config, log } = world.services;
  const folder = join(world.folder(), 'backup');
  backUp(config, folder, { withKey: true });
  await phone.client.apps.disconnect('wiki');
  await world.server.stop();
  await restore(config, folder, { force: true }, world.clock, log);
  await world.restart();
  expect(await app.live(tokens)).toEqual([false, false]);
});

test('a passcode that approves a borrowed computer lets it in, and is named', async ({ world }) => {
  const phone = Object.assign(await world.device({ lda: true }), { user: await world.addUser() });
  const { enrol, prove } = phone.lda;
  Object.assign(phone.lda, {
    enrol: (prompt) => enrol(prompt).then((key) => ({ ...key, passcodeJwk: key.jwk })),
    prove: async (prompt) => ({ ...(await prove(prompt)), byPasscode: prompt.allowPasscode }),
  });
  await phone.answer(phone.user.username);
  await phone.typeMailedCode(phone.user);
  await phone.finish();
  expect((await signedInOnce(world, phone)).session?.amr).toEqual(['swk', 'pin', 'mfa']);
});

describe('a stranger', () => {
  test('can store little, and not for long', async ({ world }) => {
    const app = await relyingParty(world, { public: true });
    const state = 'x'.repeat(5000);
    const logOut = (params) => cookieBrowser(world).visit(openid.buildEndSessionUrl(app.config, params));
    expect((await app.begin({ state })).at.url.searchParams.get('error')).toBe('invalid_request');
    await expect(app.begin({ state }, { build: openid.buildAuthorizationUrlWithPAR })).rejects.toMatchObject({
      error: 'invalid_request',
    });
    expect(await logOut({ state })).toMatchObject({ status: 400 });
    expect(await world.db.selectFrom('artifacts').select('id').execute()).toEqual([]);

    expect((await app.begin({ state: state.slice(0, 3000) })).at.url.pathname).toContain('/login/');
    await cookieBrowser(world).send(`${world.url}/oauth2/logout`);
    const kept = await world.db.selectFrom('artifacts').select('expiresAt').execute();
    expect(kept).toHaveLength(2);
    for (const { expiresAt } of kept) expect(expiresAt - world.clock.now()).toBeLessThanOrEqual(3_600_000);
  });

  test("adds few audit rows, hides no app's refusal, and cannot act in an app's name", async ({
    worldWith,
  }) => {
    const world = await worldWith({ rateLimits: { stranger: 30 } });
    const [phone, app] = [await world.activatedDevice(), await relyingParty(world)];
    const tokens = await app.signIn(phone);
    await app.refresh(tokens);
    for (let count = 0; count < 30; count++) {
      await fetch(`${world.url}/oauth2/token`, {
        method: 'POST',
        headers: { 'oauth-client-attestation-pop': 'x' },
        body: new URLSearchParams({ client_id: 'wiki', grant_type: 'refresh_token' }),
      });
    }
    await expect(app.refresh(tokens)).rejects.toMatchObject({ error: 'invalid_grant' });
    expect((await refusalsIn(world)).map(({ actor }) => actor).sort()).toEqual([
      'client:wiki',
      ...Array(3).fill('stranger'),
    ]);
    expect((await app.signIn(phone)).claims().sub).toBe(phone.user.id);
  });

  test("over a rate limit, a person gets a page in their language, and an app the standard's error", async ({
    worldWith,
  }) => {
    const world = await worldWith({ rateLimits: { stranger: 30, apiKey: 3 } });
    const [phone, app] = [await world.activatedDevice(), await relyingParty(world)];
    const tokens = await app.signIn(phone);
    await app.live(tokens);
    await expect(app.refresh(tokens)).rejects.toMatchObject({
      status: 429,
      error: 'temporarily_unavailable',
    });

    const visit = () => cookieBrowser(world).visit(`${world.url}/oauth2/authorize?ui_locales=de`);
    for (let count = 0; count < 30; count++) await visit();
    const page = await visit();
    expect([page.status, page.headers.get('content-type')]).toEqual([429, 'text/html; charset=utf-8']);
    expect(page.text).toContain(
      `<p>${world.services.catalogue.translator('de').t('error.rate_limited')}</p>`,
    );

    world.clock.advance({ seconds: 61 });
    expect((await app.refresh(tokens)).claims().sub).toBe(phone.user.id);
  });

  test('begins no login at an address with a looser limit', async ({ world }) => {
    const app = await relyingParty(world);
    const { search } = openid.buildAuthorizationUrl(app.config, { redirect_uri: CALLBACK, scope: 'openid' });
    expect((await cookieBrowser(world).send(`${world.url}/oauth2/authorize/${search}`)).status).toBe(404);
  });
});

test('CIBA takes the first level that it knows, and any text as a hint', async ({ world }) => {
  const [phone, app] = [
    await world.activatedDevice({ lda: true }),
    await relyingParty(world, { ciba: true }),
  ];
  const ask = (params) =>
    openid.initiateBackchannelAuthentication(app.config, { scope: 'openid', ...params });
  await expect(ask({ login_hint: 'a\0b' })).rejects.toMatchObject({ error: 'unknown_user_id' });
  await ask({ login_hint: phone.user.email, acr_values: `gold ${ACR.biometric}` });
  expect(await phone.client.approvals.list()).toMatchObject([{ level: 3 }]);
});

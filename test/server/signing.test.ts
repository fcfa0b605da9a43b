import {
  compactVerify,
  createLocalJWKSet,
  decodeJwt,
  decodeProtectedHeader,
  importJWK,
  jwtVerify,
} from 'jose';
import { describe, expect } from 'vitest';
import { createRequestVerifier, verifyReceipt } from '../../src/index.ts';
import { test } from '../world/index.ts';
import { sha256 } from '../world/raw-device.ts';

const DATA = { payload: '{"transfer": 25}\n', reason: 'Confirm the transfer' };

describe('data signing', () => {
  test('prompts for nothing at level 0, and for LDA or the password at level 1', async ({ world }) => {
    const phone = await world.activatedDevice();
    const watch = await world.furtherDevice(phone, { lda: true });
    const prompts = watch.prompts;
    expect((await watch.client.sign({ ...DATA, level: 0 })).amr).toEqual(['swk']);
    expect(watch.prompts).toBe(prompts);
    expect((await watch.client.sign({ ...DATA, level: 1 })).amr).toEqual(['swk', 'lda']);

    const signing = phone.client.sign({ ...DATA, level: 1 });
    expect(await phone.asked('password')).toMatchObject({ goal: 'signing' });
    expect((await phone.withPassword(signing)).amr).toEqual(['swk', 'pwd']);
  });

  test('refuses other levels, and text past the configured limits', async ({ worldWith }) => {
    const world = await worldWith({ signing: { maxPayload: 20, maxReason: 5 } });
    const { sign } = (await world.activatedDevice()).client;
    const fits = { payload: '🔑'.repeat(20), reason: '12345', level: 0 };
    for (const level of [2, 3, 4, -1, 0.5])
      await expect(sign({ ...fits, level })).rejects.toMatchObject({ code: 'level_unsupported' });
    for (const change of [
      { payload: 'x'.repeat(21) },
      { payload: ' ' },
      { payload: 'a\u202eb' },
      { reason: '123456' },
      { reason: '' },
    ]) {
      await expect(sign({ ...fits, ...change })).rejects.toMatchObject({
        code: 'invalid_payload',
        details: { field: Object.keys(change)[0] },
      });
    }
    expect((await sign(fits)).receipt).toBeDefined();
  });

  test('leaves clean state when cancelled', async ({ world }) => {
    const phone = await world.activatedDevice();
    const cancelled = phone.client.sign({ ...DATA, level: 1 }).catch(({ code }) => code);
    await phone.asked('password');
    await phone.client.reset();
    expect([await cancelled, phone.challenge]).toEqual(['cancelled', undefined]);
    expect(await world.auditTypes()).not.toContain('data.signed');
    expect((await phone.withPassword(phone.client.sign({ ...DATA, level: 1 }))).receipt).toBeDefined();
  });

  test("takes a request once, and takes no approval's request", async ({ world }) => {
    const raw = await (await world.rawDevice()).activate(await world.addUser());
    async function submit(request, action) {
      const { actions, createdAt, expiresAt, ...shown } = decodeJwt(request);
      return raw.call('/signatures', {
        request,
        statement: await raw.sign('statement+jwt', { ...shown, action, denial: false }),
      });
    }
    const prepare = async () => (await raw.call('/signatures/prepare', { ...DATA, level: 0 })).body.request;
    const [request, late] = [await prepare(), await prepare()];
    expect((await submit(request, 'sign')).status).toBe(200);
    expect((await submit(request, 'sign')).code).toBe('approval_answered');
    expect((await submit(await raw.sign('request+jwt', decodeJwt(late)), 'sign')).code).toBe(
      'statement_mismatch',
    );

    const id = await (await world.backend()).ask(raw.user, { authLevel: 0 });
    expect((await submit((await raw.call(`/approvals/${id}`)).body.request, 'approve')).code).toBe(
      'statement_mismatch',
    );
    world.clock.advance({ minutes: 10 });
    expect((await submit(late, 'sign')).code).toBe('approval_expired');
  });

  test('binds an LDA step-up to its own statement', async ({ world }) => {
    const watch = await world.activatedDevice({ lda: true });
    await watch.client.sign({ ...DATA, level: 1 });
    const { stepUp, statement } = JSON.parse(
      watch.sent.findLast(({ url }) => url.endsWith('/signatures')).body,
    );
    const key = await crypto.subtle.importKey(
      'jwk',
      JSON.parse((await world.db.selectFrom('devices').select('lda').executeTakeFirst()).lda).jwk,
      { name: 'ECDSA', namedCurve: 'P-256' },
      false,
      ['verify'],
    );
    const signed = Buffer.from(`handfast-lda.${sha256(statement)}`);
    expect(
      await crypto.subtle.verify(
        { name: 'ECDSA', hash: 'SHA-256' },
        key,
        Buffer.from(stepUp.proof.signature, 'base64url'),
        signed,
      ),
    ).toBe(true);

    watch.lda.prove = async () => stepUp.proof;
    await expect(watch.client.sign({ ...DATA, level: 1 })).rejects.toMatchObject({ code: 'lda_rejected' });
  });
});

describe('a receipt', () => {
  const fields = [
    { type: 'amount', value: '25.00', currency: 'EUR' },
    { type: 'payee', value: 'Example Energy' },
  ];

  async function answered(world, { action = 'approve', authLevel = 1 } = {}) {
    const device = await world.activatedDevice({ lda: true });
    const backend = await world.backend(`shop-${device.user.username}`);
    const { id, receipt } = await device.client.approvals.answer(
      await backend.ask(device.user, { fields, authLevel }),
      action,
    );
    const jwks = await world.jwks();
    const expected = {
      jwks,
      kind: 'approval',
      audience: backend.name,
      user: device.user.username,
      approval: id,
      action: 'approve',
      level: 1,
      fields,
    };
    return { device, receipt, expected };
  }
  const refusedFor = (promise, field) =>
    expect(promise).rejects.toMatchObject({ code: 'invalid_receipt', details: field ? { field } : {} });

  test('has the fixed format, and plain jose checks both signatures with no server', async ({ world }) => {
    const { device, receipt, expected } = await answered(world);
    await world.server.stop();
    const { payload } = await jwtVerify(receipt, createLocalJWKSet(expected.jwks), {
      typ: 'receipt+jwt',
      algorithms: ['ES256'],
    });
    expect(payload).toMatchObject({
      sub: device.user.id,
      jti: expected.approval,
      approval: expected.approval,
      kind: 'approval',
      amr: ['swk', 'lda'],
      denial: false,
      level: 1,
    });
    const statement = await compactVerify(payload.statement, await importJWK(payload.cnf.jwk, 'ES256'));
    expect(JSON.parse(Buffer.from(statement.payload)).text).toContain('Amount: EUR 25.00');
    expect(await verifyReceipt(receipt, expected)).toMatchObject({
      user: { username: device.user.username },
      fields,
      amr: ['swk', 'lda'],
    });
  });

  test('fails if any one character is changed', async ({ world }) => {
    const { receipt, expected } = await answered(world);
    const alphabet = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';
    const changed = Array.from(
      receipt,
      (character, at) =>
        receipt.slice(0, at) + alphabet[alphabet.indexOf(character) ^ 1] + receipt.slice(at + 1),
    );
    const results = await Promise.allSettled(changed.map((text) => verifyReceipt(text, expected)));
    expect(new Set(results.map(({ reason }) => reason?.code))).toEqual(new Set(['invalid_receipt']));
  });

  test('fails unless it says everything that is expected', async ({ world, worldWith }) => {
    const { receipt, expected } = await answered(world);
    const others = {
      audience: 'other',
      user: 'other',
      approval: 'other',
      action: 'refund',
      level: 3,
      kind: 'signature',
      fields: [fields[0]],
    };
    for (const [name, value] of Object.entries(others)) {
      await refusedFor(verifyReceipt(receipt, { ...expected, [name]: value }), name);
      if (name !== 'fields')
        await refusedFor(verifyReceipt(receipt, { ...expected, [name]: undefined }), name);
    }
    await refusedFor(verifyReceipt(receipt, { ...expected, jwks: await (await worldWith()).jwks() }));
  });

  test('for a denial, a level 0 answer or a signature never passes for an approval', async ({ world }) => {
    const denial = await answered(world, { action: 'deny' });
    await refusedFor(verifyReceipt(denial.receipt, denial.expected), 'action');
    await refusedFor(
      verifyReceipt(denial.receipt, { ...denial.expected, action: 'deny', level: 0 }),
      'denial',
    );
    const { receipt, expected, device } = await answered(world, { authLevel: 0 });
    await refusedFor(verifyReceipt(receipt, expected), 'level');

    const signature = await device.client.sign({ ...DATA, level: 1, audience: expected.audience });
    await refusedFor(
      verifyReceipt(signature.receipt, { ...expected, approval: signature.id, action: 'sign' }),
      'kind',
    );
    expect(
      await verifyReceipt(signature.receipt, { ...expected, kind: 'signature', payload: DATA.payload }),
    ).toMatchObject({ text: DATA.payload, reason: DATA.reason });
  });

  test("by someone who took another's id as their name is not that other's", async ({ world }) => {
    const victim = await world.addUser();
    const { client } = await world.activatedDevice({ user: await world.addUser({ username: victim.id }) });
    const { receipt } = await client.sign({ ...DATA, level: 0 });
    const expected = {
      jwks: await world.jwks(),
      kind: 'signature',
      audience: world.url,
      payload: DATA.payload,
      level: 0,
    };
    await refusedFor(verifyReceipt(receipt, { ...expected, user: victim.id }), 'user');
  });

  test('is never an access token, nor the reverse', async ({ world }) => {
    const { device, expected } = await answered(world);
    const { receipt } = await device.client.sign({ ...DATA, level: 1 });
    const { token } = await device.client.accessToken();
    await refusedFor(verifyReceipt(token, expected));
    expect(decodeProtectedHeader(token).kid).not.toBe(decodeProtectedHeader(receipt).kid);

    const request = { method: 'GET', url: 'https://shop.example/' };
    const headers = { ...(await device.client.authorize(request)), authorization: `DPoP ${receipt}` };
    await expect(createRequestVerifier({ issuer: world.url })({ ...request, headers })).rejects.toThrow(
      /"typ"/,
    );
  });
});

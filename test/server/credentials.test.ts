import { describe, expect } from 'vitest';
import { PASSWORD, test } from '../world/index.ts';

const NEW_PASSWORD = 'walnut lantern ferry';

async function change(device, current, password) {
  const changing = device.client.credentials.changePassword().catch(({ code }) => code);
  await (await device.asked('passwordChange')).answer({ current, password });
  const problem = device.challenge?.problem;
  if (problem) await device.client.reset();
  await changing;
  return problem;
}

describe('changing the password', () => {
  test('needs the current one, ends other sessions, and tells the mailbox', async ({ world }) => {
    const [phone, laptop] = await world.accountWithDevices(2);
    expect(await change(phone, 'not the password', PASSWORD)).toMatchObject({
      code: 'wrong_password',
      details: { attemptsLeft: 9 },
    });
    expect(await change(phone, PASSWORD, NEW_PASSWORD)).toBeUndefined();
    expect((await phone.client.sessions.list()).map(({ current }) => current)).toEqual([true]);
    await world.mail.next(phone.user.email, /password was changed/);
    await laptop.asked('user');
    expect((await laptop.signIn(NEW_PASSWORD)).session).toBeDefined();
  });

  test('refuses the last five', async ({ world }) => {
    const device = await world.activatedDevice();
    const used = [PASSWORD, ...[2, 3, 4, 5].map((number) => `${NEW_PASSWORD} ${number}`)];
    for (let next = 1; next < 5; next++) await change(device, used[next - 1], used[next]);
    for (const password of [used[0], used[4]])
      expect((await change(device, used[4], password)).code).toBe('password_reused');
    await change(device, used[4], NEW_PASSWORD);
    expect(await change(device, NEW_PASSWORD, used[0])).toBeUndefined();
  });

  test('is not offered to an account with none', async ({ world }) => {
    const { client } = await world.activatedDevice({ lda: true });
    await expect(client.credentials.changePassword()).rejects.toMatchObject({ code: 'no_password' });
  });
});

describe('the password policy', () => {
  async function brokenRules(world, passwords) {
    const user = await world.addUser({ username: 'Pilot' });
    const device = await world.device();
    await device.answer(user.username);
    await device.typeMailedCode(user);
    const rules = [];
    for (const password of passwords) {
      const shown = device.client.checkPassword(password, 'pilot').find(({ met }) => met === false);
      const problem = (await device.answer(password))?.problem;
      if (shown) expect(problem.message).toContain(shown.text);
      rules.push(problem?.details.rule);
    }
    return rules;
  }

  test('by default asks only for length and for something uncommon', async ({ world }) => {
    const tried = [
      '',
      '🔑'.repeat(7),
      'ab'.repeat(129),
      'Password1',
      'zzzzzzzzzzzz',
      'only small letters abc',
    ];
    expect(await brokenRules(world, tried)).toEqual([
      'minLength',
      'minLength',
      'maxLength',
      'forbidCommon',
      'forbidCommon',
      undefined,
    ]);
  });

  test('enforces every rule that the operator turns on, and names the one that failed', async ({
    worldWith,
  }) => {
    const passwords = {
      minLength: 10,
      maxLength: 20,
      minDigits: 2,
      minUppercase: 1,
      minLowercase: 1,
      minSpecial: 1,
      forbiddenCharacters: '<>',
      maxRepeat: 2,
      forbidUsername: true,
      forbidSequences: true,
    };
    const breaking = {
      minLength: 'Kv7!q9x',
      maxLength: 'Kv7!q9x-Kv7!q9x-Kv7!q9x',
      minDigits: 'Kv7!qxwmtr',
      minUppercase: 'kv7!q9xwmt',
      minLowercase: 'KV7!Q9XWMT',
      minSpecial: 'Kv7zq9xwmt',
      forbiddenCharacters: 'Kv7<q9xwmt',
      maxRepeat: 'Kv7!q9xxxt',
      forbidUsername: 'Kv7!9PILOT',
      forbidSequences: 'Kv7!q9xCBA',
    };
    const rules = await brokenRules(await worldWith({ passwords }), [
      ...Object.values(breaking),
      'Év7!q9xxmt',
    ]);
    expect(rules).toEqual([...Object.keys(breaking), undefined]);
  });
});

test('an expired password ends a step-up, and must be changed at sign-in', async ({ worldWith }) => {
  const world = await worldWith({ passwords: { expiryDays: 30 } });
  const device = await world.activatedDevice();
  await device.client.logOff();
  world.clock.advance({ days: 29, hours: 23, minutes: 50 });
  await device.signIn();
  world.clock.advance({ minutes: 10 });
  const signing = device.client.sign({ payload: 'data', reason: 'why', level: 1 });
  await expect(device.withPassword(signing)).rejects.toMatchObject({ code: 'password_expired' });

  await device.asked('user');
  await device.answer(device.user.username);
  expect(await device.answer(PASSWORD)).toMatchObject({ kind: 'passwordChange', goal: 'signIn' });
  expect(await device.answer({ current: PASSWORD, password: PASSWORD })).toMatchObject({
    problem: { code: 'password_reused' },
  });
  await device.answer({ current: PASSWORD, password: NEW_PASSWORD });
  expect(device.session).toBeDefined();
});

describe('LDA', () => {
  test('is turned on with the password and consent, and off with LDA and the password', async ({ world }) => {
    const device = await (await world.activatedDevice()).reopen({ lda: true });
    const { enableLda, disableLda } = device.client.credentials;
    await expect(disableLda()).rejects.toMatchObject({ code: 'lda_unchanged' });
    async function enable(consent) {
      const enabling = enableLda().catch(({ code }) => code);
      await (await device.asked('password')).answer(PASSWORD);
      await device.answer(consent);
      return enabling;
    }
    expect(await enable(false)).toBe('cancelled');
    expect(await enable(true)).toBeUndefined();
    expect(device.session.device.ldaCredentialId).not.toBeNull();
    await expect(enableLda()).rejects.toMatchObject({ code: 'lda_unchanged' });

    const prompts = device.prompts;
    await device.withPassword(disableLda());
    expect([device.prompts - prompts, device.session.device.ldaCredentialId]).toEqual([1, null]);
    await device.client.logOff();
    expect(await device.answer(device.user.username)).toMatchObject({ kind: 'password' });
  });

  test('stays on until an account with no password has set and confirmed one', async ({ world }) => {
    const device = await world.activatedDevice({ lda: true });
    const { disableLda } = device.client.credentials;
    device.finger = false;
    await expect(disableLda()).rejects.toMatchObject({ code: 'lda_cancelled' });

    device.finger = true;
    const disabling = disableLda();
    expect(await device.asked('password')).toMatchObject({ goal: 'disableLda', purpose: 'set' });
    expect(await device.answer(PASSWORD)).toMatchObject({ purpose: 'verify' });
    expect((await device.client.devices.list()).devices[0].hasLda).toBe(true);
    await device.withPassword(disabling);
    expect(device.session).toMatchObject({
      account: { hasPassword: true },
      device: { ldaCredentialId: null },
    });
  });

  test('cannot be turned on where the device has none', async ({ world }) => {
    const { client } = await world.activatedDevice();
    await expect(client.credentials.enableLda()).rejects.toMatchObject({ code: 'lda_unavailable' });
  });
});

test('every step-up draws on the one counter, and the last wrong guess logs off and blocks', async ({
  worldWith,
}) => {
  const world = await worldWith({ preset: 'psd2' });
  const device = await (await world.activatedDevice()).reopen({ lda: true });
  const { credentials, approvals, sign } = device.client;
  const id = await (await world.backend()).ask(device.user);
  expect((await change(device, 'not the password', NEW_PASSWORD)).details.attemptsLeft).toBe(4);

  const operations = [
    credentials.enableLda,
    credentials.createRecoveryCodes,
    () => sign({ payload: 'data', reason: 'why', level: 1 }),
  ];
  for (const [index, operation] of operations.entries()) {
    operation().catch(() => {});
    expect((await device.asked('password')).attemptsLeft).toBe(4 - index);
    await device.answer('not the password');
  }
  await expect(
    device.withPassword(approvals.answer(id, 'approve'), 'not the password'),
  ).rejects.toMatchObject({ code: 'attempts_exhausted' });
  expect((await device.asked('user')).problem.code).toBe('attempts_exhausted');
  expect(await device.answer(device.user.username)).toMatchObject({ kind: 'code', goal: 'unblock' });
});

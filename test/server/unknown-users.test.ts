import { expect } from 'vitest';
import { test } from '../world/index.ts';

/** Everything that a stranger can see while exhausting a name, with the random parts left out. */
async function probe(world, name) {
  const raw = await world.rawDevice();
  const replies = [await raw.start(name)];
  if (raw.step.kind === 'newDevice') {
    for (const type of ['askApproval', 'continue', 'fallback']) replies.push(await raw.answer({ type }));
  }
  replies.push(await raw.answer({ type: 'resend' }));
  for (let guess = 0; guess < 5; guess++) replies.push(await raw.answer({ type: 'code', code: '00000000' }));
  replies.push(await raw.start(name));
  const random = ['flow', 'verificationKey', 'expiresAt', 'retryAt'];
  return JSON.stringify(
    replies.map(({ status, body }) => [status, body]),
    (key, value) => (random.includes(key) ? typeof value : value),
  );
}

test('an unknown name acts exactly as an invited or an activated account, and always the same one', async ({
  world,
}) => {
  const invited = await probe(world, (await world.addUser()).username);
  const activated = await probe(world, (await world.activatedDevice()).user.username);
  expect(invited).not.toBe(activated);
  await world.delivered();
  const mailBefore = world.mail.received.length;

  const seen = new Map();
  for (let count = 0; new Set(seen.values()).size < 2 && count < 40; count++)
    seen.set(`nobody${count}`, await probe(world, `nobody${count}`));
  expect(new Set(seen.values())).toEqual(new Set([invited, activated]));

  world.clock.advance({ hours: 1 });
  for (const [name, trace] of seen) expect(await probe(world, ` ${name.toUpperCase()}`)).toBe(trace);
  await world.delivered();
  expect(world.mail.received).toHaveLength(mailBefore);
});

test('an unknown name causes the same writes as a known one, and is not stored', async ({ world }) => {
  const tables = ['flows', 'codes', 'quotas', 'outbox', 'audit', 'attempts', 'spent'];
  const rows = () => Promise.all(tables.map((table) => world.db.selectFrom(table).selectAll().execute()));
  async function writesFor(name) {
    const raw = await world.rawDevice();
    const before = await rows();
    const { body } = await raw.start(name);
    await raw.answer({ type: 'code', code: '00000000' });
    return (
      body.goal === 'activation' && (await rows()).map((after, index) => after.length - before[index].length)
    );
  }

  const known = await writesFor((await world.addUser()).username);
  let unknown = false;
  for (let count = 0; !unknown; count++) unknown = await writesFor(`mistyped-secret-${count}`);
  expect(unknown).toEqual(known);
  expect(JSON.stringify([await rows(), world.logs])).not.toContain('mistyped');
});

test('with revealUnknownUsers, an unknown name is called that', async ({ worldWith }) => {
  const world = await worldWith({ revealUnknownUsers: true });
  const device = await world.device();
  expect(await device.answer('nobody')).toMatchObject({
    kind: 'user',
    suggestion: 'nobody',
    problem: { code: 'unknown_user' },
  });
  expect(await device.answer((await world.addUser()).username)).toMatchObject({ kind: 'code' });
});

import { eventually } from './patience.ts';

async function auditLog(world) {
  const rows = [];
  for (;;) {
    const before = rows.length > 0 ? `&before=${rows.at(-1).seq}` : '';
    const { entries } = (await world.v1(`/audit?limit=500${before}`)).body;
    if (entries.length === 0) return rows;
    rows.push(...entries);
  }
}

/** Stops the load. Everything that was acknowledged must be there, once, with its audit row and its message. */
export async function reckon(world, load, expect) {
  await load.stop();
  const { shop, devices } = load;
  const { sessions, approvals, answers, renames, invitations } = load.acked;
  const log = await auditLog(world);
  const recorded = (type, read) => log.filter((row) => row.type === type).map(read);
  const notOnce = (wanted, found) =>
    wanted.filter((id) => found.filter((other) => other === id).length !== 1);

  expect(recorded('approval.created', ({ detail }) => detail.id).sort()).toEqual(approvals.toSorted());
  expect(recorded('approval.answered', ({ detail }) => detail.id).sort()).toEqual(approvals.toSorted());
  expect(recorded('device.renamed', ({ deviceId }) => deviceId).sort()).toEqual(renames.toSorted());
  const started = recorded('session.started', ({ detail }) => detail.session);
  expect(notOnce(sessions, started)).toEqual([]);
  const created = recorded('account.created', ({ username }) => username);
  expect(
    notOnce(
      invitations.map(({ username }) => username),
      created,
    ),
  ).toEqual([]);

  for (const { id, receipt } of answers)
    expect((await shop.call(`/approvals/${id}`)).body).toMatchObject({ status: 'answered', receipt });
  for (const { client, name } of devices)
    expect((await client.devices.list()).devices).toMatchObject([{ name }]);

  function undelivered() {
    const [heard, mailed] = [shop.heard(), new Set(world.mail.received.map(({ to }) => to))];
    return [
      ...approvals.filter((id) => !heard.has(id)),
      ...invitations.filter(({ email }) => !mailed.has(email)),
    ];
  }
  await eventually(() => undelivered().length === 0).catch(() => {});
  expect(undelivered()).toEqual([]);

  return {
    acknowledged: load.total(),
    auditRows: log.length,
    messages: approvals.length + invitations.length,
    repeatedWebhooks: shop.receiver.calls.length - shop.heard().size,
  };
}

/** Each refusal says what is wrong and when to come back. */
export function expectClearRefusals(load, expect) {
  expect(load.refusals.length).toBeGreaterThan(0);
  for (const refusal of load.refusals)
    expect(refusal).toEqual({ code: 'server_busy', retryAfter: expect.stringMatching(/^[1-9]\d*$/) });
}

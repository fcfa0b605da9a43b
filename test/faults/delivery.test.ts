import { test } from './deployment.ts';
import { eventually } from './patience.ts';

/** More than a channel sends at once, so that a silent peer fills the channel. */
const MESSAGES = 10;
const GATE_MODES = { down: 'down', slow: 'silent', refusing: 'open' };

const failedTries = (world) => world.log().match(/could not deliver a message/g)?.length ?? 0;

/** Once while the first tries may still hang, and once after they have failed. */
async function signInDuringFault(world, device, expect) {
  for (const failures of [0, MESSAGES / 2]) {
    await eventually(() => failedTries(world) >= failures);
    const before = device.session.id;
    await device.client.logOff();
    expect((await device.signIn()).session.id).not.toBe(before);
  }
}

for (const [fault, mode] of Object.entries(GATE_MODES)) {
  test.concurrent(`mail arrives after its server was ${fault}`, async ({ deploy, report, expect }) => {
    const world = await deploy();
    const device = await world.activatedDevice();
    const [user, newcomer] = [await world.addUser(), await world.device()];
    world.mail.refusing = fault === 'refusing';
    await world.mailGate.set(mode);

    expect(await newcomer.answer(user.username)).toMatchObject({ kind: 'code', problem: undefined });
    const invited = Array.from({ length: MESSAGES - 1 }, (_, index) => `invited${index}@example.com`);
    for (const email of invited) await world.v1('/users', { username: email, email, notify: true });
    await signInDuringFault(world, device, expect);
    const arrived = () =>
      [user.email, ...invited].filter((email) => world.mail.received.some(({ to }) => to === email));
    expect(arrived()).toEqual([]);

    world.mail.refusing = false;
    await world.mailGate.set('open');
    await eventually(() => arrived().length === MESSAGES);
    await newcomer.typeMailedCode(user);
    await newcomer.finish();
    report({ messages: MESSAGES, failedTries: failedTries(world), ...(await world.conclude()) });
  });

  test.concurrent(`webhooks arrive after their receiver was ${fault}`, async ({ deploy, report, expect }) => {
    const world = await deploy();
    const [shop, device] = [await world.shop(), await world.activatedDevice({ lda: true })];
    const accepted = new Set();
    let refusing = fault === 'refusing';
    shop.receiver.answer = ({ body }) => (refusing ? 500 : accepted.add(JSON.parse(body).data.id) && 204);
    await shop.gate.set(mode);

    const ids = [];
    while (ids.length < MESSAGES) {
      ids.push(await shop.ask(device.user));
      await device.client.approvals.answer(ids.at(-1), 'approve');
    }
    // This one needs a mailed code.
    await world.activatedDevice();
    await signInDuringFault(world, device, expect);
    expect(accepted.size).toBe(0);

    refusing = false;
    await shop.gate.set('open');
    await eventually(() => accepted.size === MESSAGES);
    expect(accepted).toEqual(new Set(ids));
    report({ messages: MESSAGES, failedTries: failedTries(world), ...(await world.conclude()) });
  });
}

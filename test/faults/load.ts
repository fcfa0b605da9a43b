import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { isHandfastError } from '@handfast/protocol';
import { isPassing } from '../../packages/client/src/connection.ts';
import { PASSWORD } from '../world/device.ts';
import { eventually } from './patience.ts';

/** Two answer by password, which takes two transactions, and four by fingerprint. */
const USES_LDA = [false, false, true, true, true, true];
const RETRY_MS = 50;

/**
 * People who sign in, answer an approval and rename their device, over and over, with a backend that asks
 * them and invites others. They try again after a passing failure; any other failure fails the test.
 */
export async function startLoad(world) {
  const shop = await world.shop();
  const load = {
    shop,
    devices: [],
    /** What the server has acknowledged. */
    acked: { sessions: [], approvals: [], answers: [], renames: [], invitations: [] },
    total: () => Object.values(load.acked).flat().length,
    writesInFlight: 0,
    /** Every 503 that a device or the backend got. */
    refusals: [],
    /** While this is pending, requests wait. They then meet a restarted server all at once. */
    held: undefined,
    async until(check) {
      await eventually(() => failure || check());
      if (failure) throw failure;
    },
    /** Waits until every person has been all the way round again. */
    everyoneCarriesOn() {
      const before = load.devices.map(({ rounds }) => rounds);
      return load.until(() => load.devices.every(({ rounds }, index) => rounds > before[index] + 1));
    },
    async stop() {
      stopping = true;
      await load.until(() => working === 0);
    },
  };
  let [stopping, abandoned, working, failure] = [false, false, 0, undefined];

  async function counted(writes, send) {
    await load.held;
    load.writesInFlight += writes;
    return send().finally(() => {
      load.writesInFlight -= writes;
    });
  }

  async function persist(attempt) {
    for (let tries = 0; !abandoned; tries++) {
      try {
        return await attempt(tries);
      } catch (error) {
        if (!isPassing(error)) throw error;
        await pause(RETRY_MS);
      }
    }
    throw new Error('The test is over');
  }

  /** `request` is called for each try. */
  async function post(request) {
    while (!abandoned) {
      const reply = await counted(1, request).catch(() => undefined);
      if (reply?.status === 201) return reply.body;
      if (reply && reply.status !== 503) throw new Error(`The backend got ${JSON.stringify(reply)}`);
      if (reply) load.refusals.push({ code: reply.code, retryAfter: reply.headers.get('retry-after') });
      await pause(RETRY_MS);
    }
    throw new Error('The test is over');
  }

  /** Answers whatever is asked, as a patient person would. */
  async function attend(device, done) {
    while (!done() && !abandoned) {
      const { challenge } = device;
      if (challenge?.problem && !isPassing(challenge.problem)) throw challenge.problem;
      if (challenge?.problem) await pause(RETRY_MS);
      if (challenge) await challenge.answer(challenge.kind === 'user' ? device.user.username : PASSWORD);
      else await pause(2);
    }
  }

  async function round(device) {
    const { client, user } = device;
    const { acked } = load;
    const key = { 'idempotency-key': randomUUID() };
    const { id } = await post(() => shop.create(user, {}, key));
    acked.approvals.push(id);

    let over = false;
    const answering = persist((tries) =>
      client.approvals.answer(id, 'approve').catch((error) => {
        // An earlier try got through, and only its reply was lost.
        if (tries === 0 || !isHandfastError(error, 'approval_answered')) throw error;
      }),
    ).finally(() => {
      over = true;
    });
    const [answer] = await Promise.all([answering, attend(device, () => over)]);
    if (answer) acked.answers.push({ id, receipt: answer.receipt });

    const { devices } = await persist(() => client.devices.list());
    if (devices[0].name !== device.name) throw new Error(`The rename to ${device.name} was lost`);
    device.name = `Device ${device.rounds}`;
    await persist(() => client.devices.rename(device.id, device.name));
    acked.renames.push(device.id);

    const invited = await post(() => {
      const username = `invited-${randomUUID()}`;
      return world.v1('/users', { username, email: `${username}@example.com`, notify: true });
    });
    acked.invitations.push(invited);

    await client.logOff();
    await attend(device, () => device.session);
    acked.sessions.push(device.session.id);
    device.rounds++;
  }

  async function work(device) {
    working++;
    try {
      while (!stopping) await round(device);
    } catch (error) {
      failure ??= error;
    }
    working--;
  }

  for (const lda of USES_LDA) {
    const device = await world.activatedDevice({ lda, client: { timeoutMs: 120_000 } });
    device.intercept = async (request, send) => {
      const reply = await counted(Number(request.method === 'POST'), send);
      if (reply.status === 503)
        load.refusals.push({
          code: /"code":"(\w+)"/.exec(reply.body)?.[1],
          retryAfter: reply.header('retry-after'),
        });
      return reply;
    };
    load.devices.push(Object.assign(device, { rounds: 0, name: device.session.device.name }));
  }
  world.defer(() => {
    abandoned = true;
  });
  for (const device of load.devices) void work(device);
  return load;
}

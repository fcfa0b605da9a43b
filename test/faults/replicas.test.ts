import { until } from '../world/mail.ts';
import { test } from './deployment.ts';
import { startLoad } from './load.ts';
import { startGate } from './network.ts';
import { eventually } from './patience.ts';
import { expectClearRefusals, reckon } from './reckoning.ts';

const PAIR = { database: 'PostgreSQL', replicas: 2 };

/** The device asks for nothing, so it can only hear through its socket, which is on one of the two. */
async function hearsFromEachReplica(world, { client, user }) {
  await eventually(() => client.state.live === 'connected');
  for (const port of world.ports) {
    const asked = { user: user.username, title: 'Live', message: 'Did this arrive?' };
    const via = `http://127.0.0.1:${port}`;
    const { id } = (await world.v1('/approvals', asked, { via })).body;
    await until(() => client.state.approvals?.some((approval) => approval.id === id));
  }
}

test.concurrent('clients carry on when a replica is killed in mid-flow', async ({
  deploy,
  report,
  expect,
}) => {
  const world = await deploy(PAIR);
  const [watcher, user, newcomer] = [
    await world.activatedDevice(),
    await world.addUser(),
    await world.device(),
  ];
  await newcomer.answer(user.username);
  const code = await world.mail.code(user.email);
  const load = await startLoad(world);

  // Each replica dies in turn, so the one that began the activation does not see its end.
  for (const [replica, step] of [() => newcomer.answer(code), () => newcomer.finish()].entries()) {
    await load.everyoneCarriesOn();
    await load.until(() => load.writesInFlight > 2);
    await Promise.all([step(), world.kill(replica)]);
    await load.everyoneCarriesOn();
    await world.start(replica);
  }
  expect(newcomer.session.account.id).toBe(user.id);

  const counts = await reckon(world, load, expect);
  await hearsFromEachReplica(world, watcher);
  report({ ...counts, cutOff: world.proxy.cutOff, ...(await world.conclude()) });
});

test.concurrent('clients carry on when PostgreSQL is restarted', async ({ deploy, report, expect }) => {
  const world = await deploy(PAIR);
  const watcher = await world.activatedDevice();
  const load = await startLoad(world);
  const health = (path) =>
    Promise.all(world.ports.map(async (port) => (await fetch(`http://127.0.0.1:${port}${path}`)).status));

  // `immediate` is a crash: PostgreSQL has to recover from its log.
  for (const mode of ['fast', 'immediate']) {
    await load.everyoneCarriesOn();
    await world.postgres.down(mode);
    const enough = load.refusals.length + 40;
    await load.until(() => load.refusals.length >= enough);
    expect([await health('/healthz'), await health('/readyz')]).toEqual([
      [200, 200],
      [503, 503],
    ]);
    await world.postgres.up();
  }
  await load.everyoneCarriesOn();

  const counts = await reckon(world, load, expect);
  await hearsFromEachReplica(world, watcher);
  expectClearRefusals(load, expect);
  const failed = world.proxy.replies.filter(({ status }) => status >= 500);
  expect(failed.filter(({ status, retryAfter }) => status !== 503 || !retryAfter)).toEqual([]);
  report({ ...counts, refusals: failed.length, ...(await world.conclude()) });
});

test.concurrent('clients carry on when the connections to PostgreSQL go silent', async ({
  deploy,
  report,
  expect,
}) => {
  const world = await deploy({
    ...PAIR,
    async prepare(world) {
      const url = new URL(world.settings.databaseUrl);
      world.databaseGate = await startGate(url);
      world.defer(world.databaseGate.stop);
      world.settings.databaseUrl = Object.assign(url, { port: world.databaseGate.port }).href;
    },
  });
  const watcher = await world.activatedDevice();
  const load = await startLoad(world);
  await load.everyoneCarriesOn();
  await load.until(() => load.writesInFlight > 2);
  world.databaseGate.freeze();
  // Each replica gives up on its listening connection too, and opens another.
  await eventually(() =>
    world.servers.every(({ stdout }) => stdout.includes('the database has gone silent')),
  );
  await load.everyoneCarriesOn();

  const counts = await reckon(world, load, expect);
  await hearsFromEachReplica(world, watcher);
  report({ ...counts, refusals: load.refusals.length, ...(await world.conclude()) });
});

import { SETTINGS, throwBadInput } from '../world/bad-input/index.ts';
import { sendBytes } from '../world/bad-input/wire.ts';
import { DATABASES, SEED, test } from './deployment.ts';

const ROUNDS = Number(process.env.FAULT_ROUNDS ?? 5);

for (const database of DATABASES) {
  test.concurrent(`no route or socket fails or hangs on bad input, on ${database}`, async ({
    deploy,
    report,
    expect,
  }) => {
    const world = await deploy({ database, settings: SETTINGS });
    const { counts, failures } = await throwBadInput(world, { seed: SEED, rounds: ROUNDS, sockets: 100 });
    expect(failures).toEqual([]);
    report({ ...counts, ...(await world.conclude()) });
  });
}

test.concurrent('a request whose body never ends is cut off', async ({ deploy, report, expect }) => {
  const world = await deploy();
  const request = { method: 'POST', path: '/device/v1/hello', headers: { 'content-length': 100 }, body: '{' };
  expect((await sendBytes(world.address, request, 60_000)).status).toBe(408);
  report(await world.conclude());
});

import { setTimeout as pause } from 'node:timers/promises';
import { seeded } from '../world/seeded.ts';
import { DATABASES, SEED, test } from './deployment.ts';
import { startLoad } from './load.ts';
import { reckon } from './reckoning.ts';

const KILLS = Number(process.env.FAULT_KILLS ?? 50);

for (const database of DATABASES) {
  test.concurrent(`nothing acknowledged is lost to kill -9 on ${database}`, async ({
    deploy,
    report,
    expect,
  }) => {
    const world = await deploy({ database });
    const random = seeded(`${SEED} ${database}`);
    const load = await startLoad(world);
    let writesInFlight = 0;

    for (let kill = 0; kill < KILLS; kill++) {
      const enough = load.total() + 1 + random.below(30);
      await load.until(() => load.total() >= enough);
      await pause(random.below(25));
      await load.until(() => load.writesInFlight > 0);
      writesInFlight += load.writesInFlight;
      load.held = world.kill().then(() => world.start());
      await load.held;
    }

    await load.everyoneCarriesOn();
    report({
      kills: KILLS,
      writesInFlight,
      ...(await reckon(world, load, expect)),
      ...(await world.conclude()),
    });
  });
}

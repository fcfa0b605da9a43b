import { describe, expect } from 'vitest';
import { loggedInClient, openAccountClient, startRelay } from '../world/account-client.ts';
import { test, until } from '../world/index.ts';

async function listedRelays(world, count) {
  const relays = await Promise.all(Array.from({ length: count }, () => startRelay(world)));
  await world.restart({ additionalUrls: relays.map(({ url }) => url) });
  return relays;
}

/** A relay that the server does not list, and another server, with its own key, that lists its address. */
async function strangers(world, worldWith) {
  const [unlisted, impostor] = [await startRelay(world), await startRelay(world)];
  impostor.target = await worldWith({ additionalUrls: [impostor.url] });
  return [unlisted, impostor];
}

function expectOnlyGreetings({ seen }) {
  expect(seen.length).toBeGreaterThan(0);
  expect(
    seen.filter((entry) => !entry.startsWith('POST /device/v1/hello ') || /authorization/.test(entry)),
  ).toEqual([]);
}

describe('the account client', () => {
  test('uses the local address on its network, else the first external one that works', async ({ world }) => {
    const [local, first, second] = await listedRelays(world, 3);
    const app = await loggedInClient(world);
    const { account } = app;
    const inUse = async () => (await account.access()).endpoint.replace(/\/api$/, '');
    await account.setEndpoints({
      local: { network: 'Home', address: `${local.url}/api/` },
      external: [first.url, second.url],
    });
    expect(await inUse()).toBe(first.url);
    expect(local.seen).toEqual([]);

    app.network = 'Home';
    expect(await inUse()).toBe(local.url);
    expect([...new Set(local.seen.map((entry) => entry.split(' ')[1]))].slice(0, 2)).toEqual([
      '/device/v1/hello',
      '/api/users/me',
    ]);
    await until(
      () => account.state.live === 'connected' && local.sockets.size === 1 && first.sockets.size === 0,
    );

    app.network = 'Café';
    first.down = true;
    expect(await inUse()).toBe(second.url);
    second.rewrite = ({ authorization, ...headers }) => headers;
    const again = await app.reopen();
    expect(again.account.state).toMatchObject({ step: 'signedIn', endpoint: `${world.url}/api` });

    await expect(again.account.setEndpoints({ external: ['http://example.com'] })).rejects.toMatchObject({
      code: 'invalid_address',
    });
    expect(again.account.state.endpoints.external).toHaveLength(2);
    await again.account.logOut();
    expect(again.account.state.endpoints).toEqual({});
    expect(again.stored()).not.toContain(first.url);
  });

  test('sends an impostor or an unlisted relay nothing but a greeting', async ({ world, worldWith }) => {
    const others = await strangers(world, worldWith);
    const { account } = await loggedInClient(world);
    await account.setEndpoints({ external: others.map(({ url }) => url) });
    await until(() => account.state.live === 'connected');
    expect(await account.sessions.list()).toHaveLength(2);
    expect(account.state.endpoint).toBe(`${world.url}/api`);
    others.forEach(expectOnlyGreetings);

    const fresh = await openAccountClient(world);
    await expect(fresh.account.connect(others[0].url)).rejects.toMatchObject({ code: 'server_not_trusted' });
  });

  test('withholds the token once a plain address changes hands, or replays a greeting', async ({
    world,
    worldWith,
  }) => {
    const [relay] = await listedRelays(world, 1);
    const impostor = await worldWith({ additionalUrls: [relay.url] });
    const app = await loggedInClient(world, { address: relay.url });
    const greetings = [];
    app.intercept = async ({ url }, send) => {
      if (!url.endsWith('/hello')) return send();
      greetings.push(await send());
      return greetings[0];
    };
    await app.account.refresh();
    await expect(app.account.access()).rejects.toMatchObject({ code: 'server_not_trusted' });
    app.account.close();

    await until(() => relay.sockets.size === 0);
    Object.assign(relay, { target: impostor, seen: [] });
    const { account } = await app.reopen();
    await expect(account.sessions.list()).rejects.toMatchObject({ code: 'server_not_trusted' });
    await until(() => account.state.live === 'offline');
    expect(account.state).toMatchObject({ step: 'signedIn', unreachable: { code: 'server_not_trusted' } });
    await account.logOut();
    expectOnlyGreetings(relay);
  });

  test('takes no other endpoint for a server with no identity key', async ({ world }) => {
    const { url } = await startRelay(world, { immichOnly: true });
    const { account } = await loggedInClient(world, { address: url });
    await expect(account.setEndpoints({ external: [world.url] })).rejects.toMatchObject({
      code: 'server_not_trusted',
    });
  });
});

describe('a device-bound session', () => {
  test('survives a switch, past impostors, and its live channel moves too', async ({ world, worldWith }) => {
    const [relay] = await listedRelays(world, 1);
    const others = await strangers(world, worldWith);
    const phone = await world.activatedDevice();
    const { client } = phone;
    const { id } = phone.session;
    const endpoints = { external: [...others, relay].map(({ url }) => url) };
    expect(await client.switchEndpoint(endpoints)).toBe(relay.url);
    others.forEach(expectOnlyGreetings);
    await until(() => relay.seen.includes('socket message'));

    phone.sent.length = 0;
    const approval = await (await world.backend()).ask(phone.user);
    await until(() => client.state.approvals?.length === 1);
    await phone.withPassword(client.approvals.answer(approval, 'approve'));
    expect(phone.sent.filter(({ url }) => !url.startsWith(relay.url))).toEqual([]);

    relay.down = true;
    expect(await client.switchEndpoint(endpoints)).toBe(world.url);
    await until(() => relay.sockets.size === 0);
    relay.down = false;
    const again = await phone.reopen({ client: { endpoints } });
    expect(again.session.id).toBe(id);
    expect(again.sent.at(-1).url).toContain(relay.url);
  });

  test('is not called offline behind a proxy that only blocks WebSockets', async ({ world }) => {
    const [relay] = await listedRelays(world, 1);
    relay.blocksSockets = true;
    const { client } = await world.activatedDevice({ client: { endpoints: { external: [relay.url] } } });
    const states = new Set();
    client.subscribe(({ live }) => states.add(live));
    const hurried = (check) =>
      until(() => {
        world.clock.advance({ seconds: 0.05 });
        return check();
      });
    await hurried(() => relay.refusedSockets >= 3);
    expect([...states]).toEqual(['connecting']);
    relay.down = true;
    await hurried(() => client.state.live === 'offline');
  });
});

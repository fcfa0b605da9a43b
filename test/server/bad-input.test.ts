import { expect } from 'vitest';
import { SETTINGS, throwBadInput } from '../world/bad-input/index.ts';
import { sendBytes } from '../world/bad-input/wire.ts';
import { PASSWORD, test } from '../world/index.ts';
import { collectSecrets } from '../world/secrets.ts';

test('no route or socket fails or hangs on bad input', { timeout: 180_000 }, async ({ worldWith }) => {
  const world = await worldWith(SETTINGS);
  const { counts, failures } = await throwBadInput(world, { seed: 1, rounds: 0.4, sockets: 10 });
  expect(failures).toEqual([]);
  expect(world.logs.filter(({ msg }) => msg === 'request failed')).toEqual([]);
  expect(counts.routes).toBeGreaterThan(80);
});

test('an offer to upgrade to HTTP/2 is declined, and the request is served', async ({ world }) => {
  const headers = { connection: 'Upgrade, HTTP2-Settings, close', upgrade: 'h2c', 'http2-settings': '' };
  const body = JSON.stringify({ nonce: 'a'.repeat(16) });
  const get = await sendBytes(world.address, { method: 'GET', path: '/healthz', headers });
  const post = await sendBytes(world.address, { method: 'POST', path: '/device/v1/hello', headers, body });
  expect([get.status, post.status]).toEqual([200, 200]);
});

test('a WebSocket to an ordinary route is refused, and its URL is not logged', async ({ world }) => {
  const headers = {
    connection: 'upgrade',
    upgrade: 'websocket',
    'sec-websocket-version': 13,
    'sec-websocket-key': Buffer.alloc(16).toString('base64'),
  };
  const open = async (path) => (await sendBytes(world.address, { method: 'GET', path, headers })).status;
  for (const path of ['/healthz', '/v1/approvals/1', '/', '/nowhere'])
    expect(await open(`${path}?token=typed-by-the-caller`)).toBe(404);
  expect(await open('/device/v1/live')).toBe(101);
  expect(JSON.stringify(world.logs)).not.toContain('typed-by-the-caller');
});

test('the check that every world makes of its log finds each kind of secret', async ({ world }) => {
  const raw = await (await world.rawDevice()).activate(await world.addUser());
  const { code } = world.mail.received[0];
  const masterKey = Buffer.alloc(32, 251);
  const secrets = collectSecrets(world.mail);
  secrets.add(masterKey);
  const leaks = [code, code.replace(' ', ''), PASSWORD, raw.token, await raw.sign('a', { some: 'claims' })];
  leaks.push((await world.backend()).secret, masterKey.toString('base64'), JSON.stringify(masterKey));
  for (const leak of leaks) expect(() => secrets.refuseIn(`{"msg":"${leak}"}`)).toThrow('The log holds');
});

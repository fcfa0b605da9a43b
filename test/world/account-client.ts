import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { createAccountClient } from '@handfast/client/account';
import { loggedInUser } from './account-api.ts';
import { PASSWORD, testPlatform } from './device.ts';
import { serveOnLoopback } from './receiver.ts';

/** The real account client, with the test platform's controls. `network` is the name of its Wi-Fi. */
export async function openAccountClient(world, { intercept, network, ...options } = {}) {
  const { platform, controls } = testPlatform(world, options);
  Object.assign(controls, { intercept, network });
  platform.networkName = async () => controls.network;
  const account = await createAccountClient({ platform, ...options.client });
  world.defer(account.close);
  return Object.assign(controls, {
    account,
    stored: () => readFileSync(join(controls.stateDir, 'account.json'), 'utf8'),
    reopen(more) {
      account.close();
      return openAccountClient(world, { ...options, stateDir: controls.stateDir, ...more });
    },
  });
}

/** `call` acts as another app of the same user. */
export async function loggedInClient(world, { address = world.url, ...options } = {}) {
  const { user, call } = await loggedInUser(world);
  const app = await openAccountClient(world, options);
  await app.account.connect(address);
  await app.account.logIn(user.email, PASSWORD);
  return Object.assign(app, { user, call });
}

/**
 * Another address that passes everything on to `relay.target`, and keeps it in `seen`. With `immichOnly`,
 * it passes on only Immich's routes, and takes the codes out of errors.
 */
export async function startRelay(world, { immichOnly = false } = {}) {
  const sockets = new Set();
  const { server, url, stop } = await serveOnLoopback(async (request, response) => {
    const { host, connection, 'content-length': _, ...headers } = request.headers;
    const body = await text(request);
    relay.seen.push(`${request.method} ${request.url} ${JSON.stringify(headers)} ${body}`);
    if (relay.down) return request.socket.destroy();
    if (immichOnly && !/^\/(api\/|\.well-known\/immich)/.test(request.url)) return response.end('<html>');
    const sent = { method: request.method, headers: relay.rewrite(headers), body: body || undefined };
    const reply = await fetch(relay.target.address + request.url, sent).catch(() => undefined);
    if (!reply) return request.socket.destroy();
    if (!immichOnly)
      return response.writeHead(reply.status, Object.fromEntries(reply.headers)).end(await reply.text());
    response.writeHead(reply.status).end(reply.ok ? await reply.text() : '{"message":"Refused"}');
  });
  server.on('upgrade', (request, near) => {
    if (relay.down || relay.blocksSockets) {
      relay.refusedSockets++;
      return near.destroy();
    }
    const far = connect(relay.target.server.port, '127.0.0.1');
    const headers = Object.entries(request.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    far.write(`GET ${request.url} HTTP/1.1\r\n${headers.join('')}\r\n`);
    sockets.add(near);
    near.on('data', () => relay.seen.push('socket message')).on('close', () => sockets.delete(near));
    for (const [one, other] of [
      [near, far],
      [far, near],
    ]) {
      one
        .on('error', () => {})
        .on('close', () => other.destroy())
        .pipe(other);
    }
  });
  const relay = {
    url,
    sockets,
    target: world,
    seen: [],
    down: false,
    blocksSockets: false,
    refusedSockets: 0,
    rewrite: (headers) => headers,
    dropSockets() {
      for (const socket of sockets) socket.destroy();
    },
  };
  world.defer(() => {
    relay.dropSockets();
    return stop();
  });
  return relay;
}

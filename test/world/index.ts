import { randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import pino from 'pino';
import { test as base, inject } from 'vitest';
import { createAccount } from '../../src/accounts/create.ts';
import { lockAccountNamed } from '../../src/accounts/queries.ts';
import { parseConfig } from '../../src/config/load.ts';
import { createApiKey } from '../../src/keys/api-keys.ts';
import { profileFor } from '../../src/keys/profile.ts';
import { transact } from '../../src/scope.ts';
import { startServer } from '../../src/server.ts';
import { createTestClock } from './clock.ts';
import { openDevice } from './device.ts';
import { codeIn, startMailServer, until } from './mail.ts';
import { openRawDevice, send } from './raw-device.ts';
import { startReceiver } from './receiver.ts';

export { PASSWORD, testPlatform } from './device.ts';
export { codeIn, until };

export async function freshDatabase(postgresUrl) {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const admin = new pg.Client(`${postgresUrl}/postgres`);
  await admin.connect();
  await admin.query(`create database ${name}`);
  await admin.end();
  return `${postgresUrl}/${name}`;
}

/** A real server with its own database, mail server and clock. `settings` is a config file's content, plus `demo`. */
export async function createWorld({ demo = false, ...settings } = {}) {
  const root = mkdtempSync(join(tmpdir(), 'handfast-test-'));
  const cleanUps = [() => rmSync(root, { recursive: true, force: true })];
  const mail = await startMailServer();
  cleanUps.push(mail.stop);
  const postgresUrl = inject('postgresUrl');
  const logs = [];
  const log = pino({ level: 'debug' }, { write: (line) => logs.push(JSON.parse(line)) });
  let users = 0;

  const world = {
    clock: createTestClock(),
    mail,
    logs,
    settings: {
      port: 0,
      dataDir: join(root, 'data'),
      smtp: { url: mail.url },
      databaseUrl: postgresUrl && (await freshDatabase(postgresUrl)),
      ...settings,
    },
    defer: (cleanUp) => void cleanUps.push(cleanUp),
    async stop() {
      for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
    },
    folder() {
      const path = join(root, randomUUID());
      mkdirSync(path);
      return path;
    },

    /** Another server process's worth, on the same data. */
    async replica(more = {}) {
      const config = parseConfig({ ...world.settings, port: 0, publicUrl: world.url, ...more }, demo);
      const server = await startServer(config, world.clock, log);
      world.defer(server.stop);
      return { ...server, address: `http://127.0.0.1:${server.port}` };
    },
    /** Stops the server, and starts it on the same port and data. */
    async restart(changes = {}) {
      await world.server?.stop();
      // Lets fetch see that its kept-alive connections have closed.
      for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
      Object.assign(world.settings, changes);
      const server = await world.replica({ port: world.settings.port, publicUrl: world.settings.publicUrl });
      const { site, keys, store } = server.services;
      world.settings.port = server.port;
      const profile = profileFor(site.url, keys.identity.jwk);
      Object.assign(world, {
        server,
        services: server.services,
        db: store.db,
        url: site.url,
        address: server.address,
        profile,
      });
    },

    operator: (work) => transact(world.services, { actor: 'operator' }, work),
    /** Runs a rule such as `blockAccount` on a user, as the CLI does. */
    operate: (user, rule, ...more) =>
      world.operator(async (tx) => rule(tx, await lockAccountNamed(tx, user.username), ...more)),
    async addUser({
      username = `tester${++users}`,
      email = `${username.toLowerCase()}@example.com`,
      password,
      ...more
    } = {}) {
      const hash = password && (await world.services.hasher.hash(password));
      return world.operator((tx) => createAccount(tx, { username, email, ...more }, hash));
    },
    auditTypes: async () =>
      (await world.db.selectFrom('audit').select('type').orderBy('seq').execute()).map(({ type }) => type),
    /** Waits until every queued message has been delivered. */
    delivered: () =>
      until(
        async () =>
          !(await world.db
            .selectFrom('outbox')
            .select('id')
            .where('status', '=', 'pending')
            .executeTakeFirst()),
      ),
    jwks: async () => (await fetch(`${world.address}/.well-known/jwks.json`)).json(),

    device: (options) => openDevice(world, options),
    rawDevice: () => openRawDevice(world),
    async receiver() {
      const receiver = await startReceiver();
      world.defer(receiver.stop);
      return receiver;
    },

    /** A signed-in first device: with `lda` by fingerprint and with no password, otherwise by `PASSWORD`. */
    async activatedDevice({ user, ...options } = {}) {
      const device = await world.device(options);
      device.user = user ?? (await world.addUser());
      await device.answer(device.user.username);
      await device.typeMailedCode(device.user);
      return device.finish();
    },
    /** Has `approver` approve the request to add a device, and returns the code that it shows. */
    async approveNewDevice(approver) {
      const { client } = approver;
      const { id } = await until(async () =>
        (await client.approvals.list()).find(({ kind }) => kind === 'device'),
      );
      const answering = client.approvals.answer(id, 'approve');
      const { message } = await (approver.session.device.ldaCredentialId
        ? answering
        : approver.withPassword(answering));
      return codeIn(message);
    },
    async furtherDevice(approver, options) {
      const device = Object.assign(await world.device(options), { user: approver.user });
      await device.answer(device.user.username);
      await device.answer('approval');
      const code = await world.approveNewDevice(approver);
      await (await device.asked('code')).answer(code);
      return device.finish();
    },
    /** A device that came in by a mailed code and the password, and so is on hold. */
    async heldDevice(user, options) {
      const device = Object.assign(await world.device(options), { user });
      await device.answer(user.username);
      await device.answer('fallback');
      await device.typeMailedCode(user);
      return device.finish();
    },
    async accountWithDevices(count) {
      const devices = [await world.activatedDevice()];
      while (devices.length < count) devices.push(await world.furtherDevice(devices[0]));
      return devices;
    },

    /** A backend with its own API key. */
    async backend(name = 'shop') {
      const { key, secret } = await world.operator((tx) => createApiKey(tx, name));
      const call = (path, json, headers) =>
        send({
          url: `${world.address}/v1${path}`,
          method: json ? 'POST' : 'GET',
          headers: {
            authorization: `Bearer ${secret}`,
            ...(json && { 'content-type': 'application/json' }),
            ...headers,
          },
          body: json && JSON.stringify(json),
        });
      const create = (user, more, headers) =>
        call(
          '/approvals',
          { user: user.username, title: 'Confirm payment', message: 'Pay the invoice?', ...more },
          headers,
        );
      return {
        key,
        secret,
        name,
        call,
        create,
        ask: async (user, more) => (await create(user, more)).body.id,
      };
    },
  };

  await world.restart().catch(async (error) => {
    await world.stop();
    throw error;
  });
  return world;
}

export const test = base.extend({
  /** Starts a world with other settings. */
  // biome-ignore lint/correctness/noEmptyPattern: vitest reads a fixture's dependencies from this pattern
  worldWith: async ({}, use) => {
    const worlds = [];
    await use(async (settings) => {
      const world = await createWorld(settings);
      worlds.push(world);
      return world;
    });
    for (const world of worlds) await world.stop();
  },
  world: async ({ worldWith }, use) => use(await worldWith()),
});

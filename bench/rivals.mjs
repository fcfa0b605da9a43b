import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../test/world/postgres-server.mjs';
import { call, PASSWORD } from './device.mjs';
import { check, eachAtOnce, send } from './load.mjs';
import { startProcess } from './processes.mjs';

async function start(script, folder) {
  const port = await freePort();
  const server = await startProcess([
    join(import.meta.dirname, script),
    join(folder, `${randomUUID()}.db`),
    String(port),
  ]);
  return { ...server, port };
}

export async function startFloor(folder) {
  const { port, ...server } = await start('floor-server.mjs', folder);
  async function use(device, path, json) {
    const reply = await call(port, device, path, json);
    check(reply.body.x === device.key.jwk.x, reply);
  }
  return { ...server, read: (device) => use(device, '/read'), write: (device) => use(device, '/write', {}) };
}

export async function startPeer(folder, accounts) {
  const cwd = join(import.meta.dirname, 'peer');
  if (!existsSync(join(cwd, 'node_modules/better-auth')))
    execFileSync('npm', ['ci', '--loglevel=error'], { cwd, stdio: ['ignore', 2, 2] });
  const { port, stop } = await start('peer/server.mjs', folder);

  async function enter(path, user) {
    const body = JSON.stringify({ name: 'Bench', email: user.email, password: PASSWORD });
    const reply = await send(port, `/api/auth/${path}/email`, {
      body,
      headers: { origin: `http://127.0.0.1:${port}` },
    });
    check(reply.body.user?.email === user.email, reply);
    user.cookie = reply.headers['set-cookie'][0].split(';')[0];
  }
  const users = Array.from({ length: accounts }, (_, index) => ({ email: `user${index}@example.com` }));
  await eachAtOnce(users, 4, (user) => enter('sign-up', user));

  async function checkSession({ email, cookie }) {
    const reply = await send(port, '/api/auth/get-session', { headers: { cookie } });
    check(reply.body?.user?.email === email, reply);
  }
  return { stop, users, checkSession, signIn: (user) => enter('sign-in', user) };
}

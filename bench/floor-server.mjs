// The floor: a bare Fastify route that verifies a proof with a cached key and reads a row, and one that also commits one.
import { createPublicKey, verify } from 'node:crypto';
import Fastify from 'fastify';
import { openDurably } from './sqlite.mjs';

const [path, port] = process.argv.slice(2);
const database = openDurably(path);
database.exec(
  'create table keys (x text primary key, name text); create table proofs (jti text primary key)',
);
const addKey = database.prepare('insert into keys values (?, ?)');
const findKey = database.prepare('select * from keys where x = ?');
const addProof = database.prepare('insert into proofs values (?)');
const keys = new Map();

function check({ headers }) {
  const [head, body, signature] = headers.dpop.split('.');
  const [{ jwk }, claims] = [head, body].map((part) => JSON.parse(Buffer.from(part, 'base64url')));
  if (!keys.has(jwk.x)) {
    keys.set(jwk.x, createPublicKey({ key: jwk, format: 'jwk' }));
    addKey.run(jwk.x, 'device');
  }
  const key = { key: keys.get(jwk.x), dsaEncoding: 'ieee-p1363' };
  if (!verify('sha256', Buffer.from(`${head}.${body}`), key, Buffer.from(signature, 'base64url')))
    throw new Error('Bad proof');
  return { jti: claims.jti, row: findKey.get(jwk.x) };
}

const app = Fastify();
app.get('/device/v1/read', async (request) => check(request).row);
app.post('/device/v1/write', async (request) => {
  const { jti, row } = check(request);
  addProof.run(jti);
  return row;
});
await app.listen({ port: Number(port), host: '127.0.0.1' });
console.log('listening');

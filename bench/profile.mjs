// Where the server's event loop spends a session check and an approval, from V8's sampling profiler,
// and how an approval on PostgreSQL divides between the server and the database.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { approve, checkSession } from './device.mjs';
import { install } from './install.mjs';
import { run } from './load.mjs';
import { devicesOf } from './measures.mjs';
import { withPostgres } from './postgres.mjs';

const WARM_UP_SECONDS = 12;
const SECONDS = 8;

const inside = (name, url) => (stack) =>
  stack.some((frame) => name.test(frame.functionName) && url.test(frame.url));
const innermost = (url) => (stack) => url.test(stack.find((frame) => frame.url)?.url ?? '');

/** The first that fits a sample's stack, innermost frame first, names its work. */
const KINDS = {
  checkingSignatures: inside(/^verify/, /node:internal\/crypto/),
  signing: inside(/^sign/, /node:internal\/crypto/),
  sealingAndHashing: inside(/./, /node:.*crypto/),
  statements: inside(/^runStatement$/, /./),
  commits: (stack) => stack.find((frame) => frame.url)?.functionName === 'commit',
  validation: innermost(/node_modules\/zod/),
  http: innermost(/node:(_http|net|events|internal\/stream)|fastify|find-my-way/),
  garbageCollection: ([top]) => top.functionName === '(garbage collector)',
  otherJavaScript: () => true,
};

function timeByKind({ nodes, samples, timeDeltas }, lastMicroseconds) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const parents = new Map(nodes.flatMap((node) => (node.children ?? []).map((child) => [child, node])));
  const times = Object.fromEntries(Object.keys(KINDS).map((kind) => [kind, 0]));
  for (let at = samples.length - 1, covered = 0; covered < lastMicroseconds; covered += timeDeltas[at--]) {
    const stack = [];
    for (let node = byId.get(samples[at]); node; node = parents.get(node.id)) stack.push(node.callFrame);
    if (stack[0].functionName === '(idle)') continue;
    times[Object.keys(KINDS).find((kind) => KINDS[kind](stack))] += timeDeltas[at];
  }
  return times;
}

async function sharePercent(folder, operation) {
  const actors = devicesOf(300, { lda: true });
  const server = await (await install(folder, actors)).start(['--cpu-prof', `--cpu-prof-dir=${folder}`]);
  const load = { operation: (device) => operation(server, device), actors, clients: 32 };
  await run(load, WARM_UP_SECONDS + SECONDS);
  await server.stop();

  const file = readdirSync(folder).find((name) => name.endsWith('.cpuprofile'));
  const times = Object.entries(timeByKind(JSON.parse(readFileSync(join(folder, file))), SECONDS * 1e6));
  const total = times.reduce((sum, [, time]) => sum + time, 0);
  return Object.fromEntries(times.map(([kind, time]) => [kind, (100 * time) / total]));
}

/** Of the processes' main threads, from Linux's own accounts. */
function usageOf(pids) {
  const stats = pids.map((pid) => readFileSync(`/proc/${pid}/schedstat`, 'utf8').split(' ').map(Number));
  const sum = (place) => stats.reduce((total, stat) => total + stat[place], 0);
  return { ms: sum(0) / 1e6, turnsOnCore: sum(2) };
}

async function databasePids(databaseUrl) {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  const { rows } = await client.query(
    "select pid from pg_stat_activity where pid <> pg_backend_pid() and backend_type <> 'autovacuum worker'",
  );
  await client.end();
  return rows.map(({ pid }) => pid);
}

async function costOfApproval(folder, databaseUrl) {
  const actors = devicesOf(300, { lda: true });
  const { port, apiKey, pid, stop } = await (await install(folder, actors, { databaseUrl })).start();
  const load = { operation: (device) => approve(port, apiKey, device), actors, clients: 32 };
  await run(load, 2 * WARM_UP_SECONDS);
  const sides = Object.entries({
    server: [pid],
    ...(databaseUrl && { database: await databasePids(databaseUrl) }),
  });
  const before = sides.map(([, pids]) => usageOf(pids));
  const count = (await run(load, SECONDS)).perSecond * SECONDS;
  const costs = sides.map(([side, pids], place) => {
    const used = Object.entries(usageOf(pids)).map(([key, total]) => [
      key,
      (total - before[place][key]) / count,
    ]);
    return [side, Object.fromEntries(used)];
  });
  await stop();
  return Object.fromEntries(costs);
}

export const profile = async (folder) => ({
  requestSharePercent: await sharePercent(join(folder, 'request'), ({ port }, device) =>
    checkSession(port, device),
  ),
  approvalSharePercent: await sharePercent(join(folder, 'approval'), ({ port, apiKey }, device) =>
    approve(port, apiKey, device),
  ),
  ...(process.platform === 'linux' && {
    perApproval: {
      sqlite: await costOfApproval(join(folder, 'sqlite')),
      postgres: await withPostgres((url) => costOfApproval(join(folder, 'postgres'), url)),
    },
  }),
});

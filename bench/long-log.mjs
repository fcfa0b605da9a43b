// `audit verify`, `export` and `prune` on a log of ten million rows, beside a server that goes on signing people in.
import { spawn } from 'node:child_process';
import { createHmac, hkdfSync } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { approve } from './device.mjs';
import { install } from './install.mjs';
import { check, run } from './load.mjs';
import { devicesOf } from './measures.mjs';
import { ROOT } from './processes.mjs';
import { openDurably } from './sqlite.mjs';

const ROWS = Number(process.env.BENCH_AUDIT_ROWS ?? 10_000_000);
const REPORT_USAGE = new URL('report-usage.mjs', import.meta.url).href;
const YEAR_MS = 365 * 86_400_000;

/** A year's rows, in place of the log. They are chained here, since ten million requests would take hours. */
function writeLog(folder) {
  const masterKey = Buffer.from(readFileSync(join(folder, 'master.key'), 'utf8'), 'base64');
  const key = Buffer.from(hkdfSync('sha256', masterKey, '', 'handfast digest', 32));
  const digest = (...parts) => createHmac('sha256', key).update(JSON.stringify(parts)).digest('base64url');
  const sqlite = openDurably(join(folder, 'handfast.db'));
  sqlite.exec('pragma synchronous = off; pragma cache_size = -1000000; begin; delete from audit');
  const insert = sqlite.prepare('insert into audit values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)');
  const began = Date.now() - YEAR_MS;
  for (let seq = 1, hash = ''; seq <= ROWS; seq++) {
    const id = `00000000-0000-4000-8000-${String(seq % 100_000).padStart(12, '0')}`;
    const said = [
      seq,
      began + Math.floor((seq / ROWS) * YEAR_MS),
      'session.started',
      'device',
      id,
      id,
      `{"session":"${id}"}`,
    ];
    const address = digest('audit address', seq, '192.0.2.1');
    hash = digest('audit', hash, ...said, address);
    insert.run(...said, '192.0.2.1', address, hash);
  }
  // A running server would have counted them as they came.
  sqlite.exec(`insert or replace into settings (name, value) values ('auditCountedUpTo', '${ROWS}'); commit`);
  sqlite.close();
}

async function measure(config, ...words) {
  const began = performance.now();
  const all = [
    '--import',
    REPORT_USAGE,
    join(ROOT, 'bin/handfast.js'),
    'audit',
    ...words,
    '--config',
    config,
  ];
  const child = spawn(process.execPath, all, { env: {}, stdio: ['ignore', 'ignore', 'inherit', 'pipe'] });
  const [usage, [code]] = await Promise.all([text(child.stdio[3]), once(child, 'close')]);
  check(code === 0, words);
  return { seconds: (performance.now() - began) / 1000, ...JSON.parse(usage) };
}

export async function longLog(scratch) {
  const [folder, devices] = [join(scratch, 'data'), devicesOf(32, { lda: true })];
  const installed = await install(folder, devices);
  writeLog(folder);
  const config = join(folder, 'handfast.json');
  const verify = await measure(config, 'verify');
  const exported = await measure(config, 'export');

  async function latency({ port, apiKey, stop }) {
    const load = { operation: (device) => approve(port, apiKey, device), actors: devices, clients: 2 };
    await run(load, 4);
    const { p50, p99 } = await run(load, 8);
    await stop();
    return { p50, p99 };
  }
  const calm = await latency(await installed.start());
  installed.configure({ retention: { auditDays: 30 } });
  const pruning = await latency(await installed.start());
  const prune = await measure(config, 'prune');
  const archives = await measure(config, 'verify', '--archive', join(folder, 'archive'));
  return {
    longLog: { rows: ROWS, verify, export: exported, prune, archives },
    approvalMs: { calm, pruning },
  };
}

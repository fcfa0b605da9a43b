import { execFileSync, spawnSync } from 'node:child_process';
import { chownSync, mkdirSync, mkdtempSync, rmdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { test } from './deployment.ts';
import { startLoad } from './load.ts';
import { expectClearRefusals, reckon } from './reckoning.ts';

const DISK_BYTES = 48 * 1024 * 1024;

/** A small file system in a new folder, or nothing where this user may not mount one. */
function mountDisk() {
  const path = mkdtempSync(join(tmpdir(), 'handfast-disk-'));
  const { status } = spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${DISK_BYTES},mode=755`, 'tmpfs', path]);
  if (status !== 0) return rmdirSync(path);
  const ballast = join(path, 'ballast');
  return {
    path,
    fill() {
      try {
        writeFileSync(ballast, Buffer.alloc(DISK_BYTES));
      } catch (error) {
        if (error.code !== 'ENOSPC') throw error;
      }
    },
    free: () => rmSync(ballast),
    unmount() {
      execFileSync('umount', ['--lazy', path]);
      rmdirSync(path);
    },
  };
}

function onDisk(world) {
  const disk = mountDisk();
  world.defer(disk.unmount);
  return disk;
}

/** Each sets a deployment up before its first start, and returns the means to use its room up and give it back. */
const WAYS = {
  'SQLite under a file-size limit'(world) {
    const limit = (bytes) =>
      execFileSync('prlimit', [`--pid=${world.servers[0].child.pid}`, `--fsize=${bytes}:`]);
    // Not a whole number of pages, so that a write is cut short.
    return { fill: () => limit(100_001), free: () => limit('unlimited') };
  },
};

const probe = mountDisk();
probe?.unmount();
if (probe) {
  WAYS['SQLite on a full tmpfs'] = (world) => {
    const disk = onDisk(world);
    world.settings.dataDir = join(disk.path, 'data');
    return disk;
  };
  WAYS['PostgreSQL with its tables on a full tmpfs'] = async (world) => {
    const disk = onDisk(world);
    const folder = join(disk.path, 'tables');
    const admin = new pg.Client(`${world.postgres.url}/postgres`);
    await admin.connect();
    const { uid, gid } = statSync((await admin.query('show data_directory')).rows[0].data_directory);
    mkdirSync(folder);
    chownSync(folder, uid, gid);
    await admin.query(`create tablespace small location '${folder}'`);
    await admin.query('create database cramped tablespace small');
    await admin.end();
    world.settings.databaseUrl = `${world.postgres.url}/cramped`;
    return disk;
  };
}

for (const [way, setUp] of Object.entries(WAYS)) {
  test.concurrent(`writes are refused, and then resume: ${way}`, async ({ deploy, report, expect }) => {
    let room = {};
    async function prepare(world) {
      room = await setUp(world);
    }
    const world = await deploy({ database: way.split(' ')[0], prepare });
    const reader = await world.activatedDevice();
    const load = await startLoad(world);
    await load.until(() => load.total() > 0);

    room.fill();
    await load.until(() => load.refusals.length >= 40);
    expect((await reader.client.devices.list()).devices).toHaveLength(1);
    expect(world.log()).toMatch(/disk is full|disk I\/O error|No space left on device/);
    room.free();
    await load.everyoneCarriesOn();

    const counts = await reckon(world, load, expect);
    expectClearRefusals(load, expect);
    report({ ...counts, refusals: load.refusals.length, ...(await world.conclude()) });
  });
}

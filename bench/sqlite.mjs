import { createRequire } from 'node:module';

export const ARGON2 = { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 };

/** The driver that the server would pick on this Node.js, with its durability. */
export function openDurably(path) {
  const Driver =
    process.getBuiltinModule('node:sqlite')?.DatabaseSync ?? createRequire(import.meta.url)('better-sqlite3');
  const database = new Driver(path);
  database.exec('pragma journal_mode = wal; pragma synchronous = full; pragma fullfsync = on');
  return database;
}

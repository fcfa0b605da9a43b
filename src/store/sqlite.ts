import { closeSync, openSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setTimeout as pause } from 'node:timers/promises';
import { HandfastError } from '@handfast/protocol';
import { CamelCasePlugin, Kysely, SqliteDialect, type SqliteStatement } from 'kysely';
import pLimit from 'p-limit';
import { SetupError } from '../setup-error.ts';
import type { Database, Engine } from './store.ts';

/** What `node:sqlite` and better-sqlite3 have in common. */
interface Connection {
  exec(sql: string): void;
  prepare(sql: string): {
    all(...values: unknown[]): unknown[];
    run(...values: unknown[]): { changes: number | bigint; lastInsertRowid: number | bigint };
    iterate(...values: unknown[]): IterableIterator<unknown>;
  };
  close(): void;
}

const WRITE_LOCK_PATIENCE_MS = 10_000;
const SIGNAL_POLL_MS = 500;
const STATEMENTS_KEPT = 500;

function loadDriver(): new (path: string) => Connection {
  const builtIn = process.getBuiltinModule('node:sqlite') as
    | { DatabaseSync?: ReturnType<typeof loadDriver> }
    | undefined;
  if (builtIn?.DatabaseSync) return builtIn.DatabaseSync;
  try {
    const Driver = createRequire(import.meta.url)('better-sqlite3');
    new Driver(':memory:').close();
    return Driver;
  } catch {
    throw new SetupError(
      'SQLite is not available: this Node.js has none built in, and better-sqlite3 did not install. Use Node.js 22.13 or later, run "npm install better-sqlite3@12" with a C++ compiler present, or set HANDFAST_DATABASE_URL.',
    );
  }
}

function toKysely(connection: Connection): Database {
  const statements = new Map<string, SqliteStatement>();
  function prepare(sql: string): SqliteStatement {
    const known = statements.get(sql);
    if (known) return known;
    const prepared = connection.prepare(sql);
    const statement: SqliteStatement = {
      reader: /^\s*(select|with|pragma(?!.*=))\b|\breturning\b/i.test(sql),
      all: (values) => prepared.all(...values),
      run: (values) => prepared.run(...values),
      iterate: (values) => prepared.iterate(...values),
    };
    if (statements.size >= STATEMENTS_KEPT) statements.clear();
    statements.set(sql, statement);
    return statement;
  }
  return new Kysely({
    dialect: new SqliteDialect({ database: { prepare, close() {} } }),
    plugins: [new CamelCasePlugin()],
  });
}

/** Waits for another process without SQLite's own busy handler, which would stop the event loop. */
async function whenUnlocked(connection: Connection, sql: string): Promise<void> {
  const giveUpAt = performance.now() + WRITE_LOCK_PATIENCE_MS;
  for (;;) {
    try {
      return connection.exec(sql);
    } catch (cause) {
      if (!/database is locked/.test(String(cause))) throw cause;
      if (performance.now() > giveUpAt) throw new HandfastError('server_busy', { cause });
      await pause(1 + Math.random() * 4);
    }
  }
}

/** Works on the file itself, outside any store. */
export function withSqliteFile<T>(path: string, work: (connection: Connection) => T): T {
  const connection = new (loadDriver())(path);
  try {
    return work(connection);
  } finally {
    connection.close();
  }
}

export async function openSqlite(path: string): Promise<Engine> {
  const Driver = loadDriver();
  // SQLite gives its journal files the mode of the database.
  closeSync(openSync(path, 'a', 0o600));
  const writing = new Driver(path);
  writing.exec('pragma busy_timeout = 0');
  await whenUnlocked(writing, 'pragma journal_mode = wal');
  writing.exec(
    'pragma synchronous = full; pragma fullfsync = on; pragma foreign_keys = on; pragma secure_delete = fast',
  );
  const reading = new Driver(path);
  reading.exec('pragma busy_timeout = 2000; pragma query_only = on');

  const writer = toKysely(writing);
  const reader = toKysely(reading);
  const inTurn = pLimit(1);
  let poll: NodeJS.Timeout | undefined;

  const atomically: Engine['atomically'] = (work) =>
    inTurn(async () => {
      await whenUnlocked(writing, 'begin immediate');
      try {
        const result = await work(writer);
        writing.exec('commit');
        return result;
      } catch (error) {
        try {
          writing.exec('rollback');
        } catch {
          // SQLite has already rolled back after some errors, such as a full disk.
        }
        throw error;
      }
    });

  return {
    kind: 'sqlite',
    reader,
    atomically,
    // There is one writer at a time, so every transaction already holds every lock.
    async lock() {},
    // Only the CLI has another process to tell: the one server on this file.
    async announce(db, signals) {
      if (poll) return;
      for (const signal of signals) await db.insertInto('signals').values(signal).execute();
    },
    async listen(signals) {
      async function collect(): Promise<void> {
        if (!(await reader.selectFrom('signals').select('event').limit(1).executeTakeFirst())) return;
        const left = await atomically((db) => db.deleteFrom('signals').returningAll().execute());
        for (const signal of left) signals.emit(signal);
      }
      // The rows stay until they are collected, so a failed round is made up for by the next.
      poll = setInterval(() => collect().catch(() => {}), SIGNAL_POLL_MS);
    },
    close() {
      clearInterval(poll);
      return inTurn(() => {
        reading.close();
        writing.close();
      });
    },
  };
}

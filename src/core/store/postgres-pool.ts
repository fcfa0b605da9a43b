import pg from 'pg';
import type { Logger } from 'pino';
import { ENCODE_PASSWORD, hasBrokenPassword } from '../config/url-password.ts';
import { SetupError } from '../setup-error.ts';
import { postgresFault } from './faults.ts';
import type { Prepared, Result } from './postgres-batch.ts';
import { Lease } from './postgres-lease.ts';
import type { Presence } from './postgres-presence.ts';

/** How long a server waits for a silent database, and the database for a silent server. */
export const SILENCE_MS = 20_000;

/** A new connection prepares every statement again, so idle ones are kept, though not until a firewall would forget them. */
const IDLE_MS = 180_000;

/** Or a replica that is cut off in a transaction would keep its locks from all the others. */
const SILENCE_LIMIT = `idle_in_transaction_session_timeout = ${SILENCE_MS}`;
/** Named, since a stricter server default would hide rows committed while a lock was awaited. */
const BEGIN = 'begin isolation level read committed';

/** pg takes these modes for verify-full, with a long warning that its next version will check less. */
const withFullCheck = (url: string): string =>
  /[?&]uselibpqcompat=true/.test(url)
    ? url
    : url.replace(/(?<=[?&]sslmode=)(prefer|require|verify-ca)(?=&|$)/, 'verify-full');

export function connectionOptions(url: string): pg.ClientConfig {
  if (hasBrokenPassword(url)) throw new SetupError(`In the PostgreSQL URL, ${ENCODE_PASSWORD}.`);
  return { connectionString: withFullCheck(url), connectionTimeoutMillis: 5000, keepAlive: true };
}

/** pg waits for the database to close its side too, which over a dead link would keep the process from ending. */
export function hangUpPromptly({ connection: { stream } }: pg.Client): void {
  stream.once('finish', () => stream.destroy());
}

export const logLoss = (log: Logger) => (error: Error) =>
  log.warn({ reason: error.message }, 'lost a database connection');

export interface PoolOptions {
  url: string;
  /** The setting that holds the URL. */
  key: string;
  size: number;
  /** False behind a pooler, where each transaction may get another session. */
  keepsSessions: boolean;
}

export class Pool {
  private readonly pool: pg.Pool;
  private readonly options: PoolOptions;
  private readonly presence: Presence;
  private readonly sessions = new WeakMap<pg.PoolClient, { prepared: Prepared; isLimited: boolean }>();
  /** Time limits hold only for a server, since a migration or a command may rightly take long. */
  isServing = false;

  constructor(options: PoolOptions, presence: Presence, log: Logger) {
    this.options = options;
    this.presence = presence;
    this.pool = new pg.Pool({
      ...connectionOptions(options.url),
      max: options.size,
      idleTimeoutMillis: IDLE_MS,
    });
    // Without listeners, a connection that drops while it is idle or checked out would end the process.
    this.pool.on('error', logLoss(log));
    this.pool.on('connect', (client) => hangUpPromptly(client.on('error', () => {})));
  }

  /** Fails in the operator's words. A pooler gives itself away by making up the id of the database's process. */
  async probe(): Promise<{ isPooler: boolean }> {
    let client: (pg.PoolClient & { processID?: number }) | undefined;
    try {
      client = await this.pool.connect();
      const { rows } = await client.query('select pg_backend_pid() as pid');
      return { isPooler: rows[0].pid !== client.processID };
    } catch (error) {
      throw postgresFault(error, this.options.url, this.options.key);
    } finally {
      client?.release();
    }
  }

  async query(text: string, values: readonly unknown[] = []): Promise<Result> {
    return this.using((lease) => lease.query(text, values));
  }

  /** For statements that need no transaction of their own. */
  async using<T>(work: (lease: Lease) => Promise<T>): Promise<T> {
    const lease = await this.lease();
    if (!this.options.keepsSessions) this.presence.guard(lease);
    try {
      return await work(lease);
    } finally {
      lease.release();
    }
  }

  async transaction<T>(work: (lease: Lease) => Promise<T>): Promise<T> {
    const lease = await this.lease();
    lease.queue(BEGIN);
    if (!this.options.keepsSessions) {
      lease.queue(`set local ${SILENCE_LIMIT}`);
      this.presence.guard(lease);
    }
    try {
      const result = await work(lease);
      await lease.commit();
      return result;
    } catch (error) {
      await lease.rollBack();
      throw error;
    } finally {
      lease.release();
    }
  }

  end(): Promise<void> {
    return this.pool.end();
  }

  private async lease(): Promise<Lease> {
    const client = await this.pool.connect();
    const timeoutMs = this.isServing ? SILENCE_MS : 0;
    if (!this.options.keepsSessions) return new Lease(client, undefined, timeoutMs);

    const known = this.sessions.get(client);
    const session = known ?? { prepared: new Map(), isLimited: false };
    if (!known || session.isLimited !== this.isServing) {
      const setUp = new Lease(client, session.prepared, timeoutMs);
      try {
        if (!known) await this.presence.admit(setUp);
        session.isLimited = this.isServing;
        if (session.isLimited) await setUp.query(`set ${SILENCE_LIMIT}`);
      } catch (error) {
        setUp.discard();
        throw error;
      }
      this.sessions.set(client, session);
    }
    return new Lease(client, session.prepared, timeoutMs);
  }
}

import type pg from 'pg';
import { Batch, type Prepared, type Result, type Statement } from './postgres-batch.ts';

interface Waiting extends Statement {
  /** If it throws, so does everything after it. */
  check?(result: Result): void;
  resolve?(result: Result): void;
  reject?(error: unknown): void;
}

/** A newer replica has added a column under a prepared statement, or a pooler has swapped the session. */
const STALE_STATEMENT = ['0A000', '26000'];

const OVER = 'The transaction is over';

/** One use of a pooled connection. What is asked of it in one turn of the event loop makes one round trip. */
export class Lease {
  private readonly client: pg.PoolClient;
  private readonly prepared: Prepared | undefined;
  private readonly timeoutMs: number;
  private waiting: Waiting[] = [];
  private sending: Promise<void> | undefined;
  private hasSent = false;
  private unchecked = 0;
  private failure: Error | undefined;
  private isOver = false;
  private isSpoilt = false;

  constructor(client: pg.PoolClient, prepared: Prepared | undefined, timeoutMs: number) {
    this.client = client;
    this.prepared = prepared;
    this.timeoutMs = timeoutMs;
  }

  /** Goes out ahead of the next query, which fails if this does. */
  queue(text: string, values: readonly unknown[] = [], check?: Waiting['check']): void {
    if (this.isOver) throw new Error(OVER);
    if (check) this.unchecked++;
    this.waiting.push({ text, values, check });
  }

  query(text: string, values: readonly unknown[] = []): Promise<Result> {
    if (this.failure || this.isOver) return Promise.reject(this.failure ?? new Error(OVER));
    return new Promise((resolve, reject) => {
      this.waiting.push({ text, values, resolve, reject });
      this.sending ??= this.send();
    });
  }

  async commit(): Promise<void> {
    if (this.unchecked > 0) await this.query('select');
    const committing = this.query('commit');
    this.isOver = true;
    await committing;
  }

  /** Never fails: closing the connection rolls back as well. */
  async rollBack(): Promise<void> {
    this.isOver = true;
    for (const { reject } of this.waiting.splice(0)) reject?.(new Error(OVER));
    await this.sending;
    if (!this.hasSent || this.isSpoilt) return;
    await this.exchange([{ text: 'rollback', values: [] }]).catch(() => {
      this.isSpoilt = true;
    });
  }

  release(): void {
    this.isOver = true;
    this.client.release(this.isSpoilt);
  }

  discard(): void {
    this.isSpoilt = true;
    this.release();
  }

  private async send(): Promise<void> {
    do {
      // All replies that have arrived are handled first, so the process and the database take longer turns.
      await new Promise(setImmediate);
      const batch = this.waiting.splice(0);
      if (batch.length === 0) break;
      try {
        for (const [place, result] of (await this.exchange(batch)).entries()) {
          const { check, resolve } = batch[place] as Waiting;
          check?.(result);
          if (check) this.unchecked--;
          resolve?.(result);
        }
      } catch (error) {
        this.failure = error as Error;
        for (const { reject } of [...batch, ...this.waiting.splice(0)]) reject?.(error);
      }
    } while (this.waiting.some(({ resolve }) => resolve));
    this.sending = undefined;
  }

  private exchange(statements: Statement[]): Promise<Result[]> {
    this.hasSent = true;
    return new Promise((resolve, reject) => {
      const done: Batch['callback'] = (error, results = []) => {
        if (!error) return resolve(results);
        const { code, severity } = error as pg.DatabaseError;
        this.isSpoilt ||= !severity || severity === 'FATAL' || STALE_STATEMENT.includes(code ?? '');
        reject(error);
      };
      this.client.query(new Batch(statements, this.prepared, this.timeoutMs, done));
    });
  }
}

import { setTimeout as pause } from 'node:timers/promises';
import { HandfastError } from '@handfast/protocol';
import type { Connection } from './sqlite-driver.ts';

interface Job {
  work(): Promise<unknown>;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

const WRITE_LOCK_PATIENCE_MS = 10_000;
/** Bounds how long reads, and the first job's reply, wait behind a batch. */
const LARGEST_BATCH = 32;
/**
 * A request reads for a turn or two of the event loop before it writes, so a batch waits for those that are on
 * their way. On an idle server a turn takes microseconds.
 */
const GATHER_TURNS = { quiet: 3, most: 12 };

/** Waits for another process without SQLite's own busy handler, which would stop the event loop. */
export async function whenUnlocked(run: () => unknown): Promise<void> {
  const giveUpAt = performance.now() + WRITE_LOCK_PATIENCE_MS;
  for (;;) {
    try {
      run();
      return;
    } catch (cause) {
      if (!/database is locked/.test(String(cause))) throw cause;
      if (performance.now() > giveUpAt) throw new HandfastError('server_busy', { cause });
      await pause(1 + Math.random() * 4);
    }
  }
}

/**
 * Runs transactions one at a time. Those that arrive together each get a savepoint and share one
 * commit, and so one flush to disk. None of them is answered before that commit is durable.
 */
export class GroupCommit {
  private readonly waiting: Job[] = [];
  private readonly statements;
  private draining: Promise<void> | undefined;
  /** Whether the connection is inside a transaction. */
  open = false;

  constructor(connection: Connection) {
    this.statements = {
      begin: connection.prepare('begin immediate'),
      commit: connection.prepare('commit'),
      rollBack: connection.prepare('rollback'),
      mark: connection.prepare('savepoint job'),
      undo: connection.prepare('rollback to job'),
      keep: connection.prepare('release job'),
    };
  }

  run<T>(work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ work, resolve, reject });
      this.draining ??= this.drain();
    });
  }

  /** Resolves once nothing is waiting. */
  async idle(): Promise<void> {
    while (this.draining) await this.draining;
  }

  private async drain(): Promise<void> {
    do {
      await this.gather();
      const batch = this.waiting.splice(0, LARGEST_BATCH);
      try {
        for (const settle of await this.commit(batch)) settle();
      } catch (error) {
        for (const job of batch) job.reject(error);
      }
    } while (this.waiting.length > 0);
    this.draining = undefined;
  }

  private async gather(): Promise<void> {
    for (let turn = 0, quiet = 0; turn < GATHER_TURNS.most && quiet < GATHER_TURNS.quiet; turn++) {
      const before = this.waiting.length;
      await new Promise(setImmediate);
      if (this.waiting.length >= LARGEST_BATCH) return;
      quiet = this.waiting.length > before ? 0 : quiet + 1;
    }
  }

  private async commit(batch: Job[]): Promise<(() => void)[]> {
    const { begin, commit, rollBack } = this.statements;
    await whenUnlocked(() => {
      begin.run();
      this.open = true;
    });
    try {
      const outcomes = [];
      for (const job of batch) outcomes.push(await this.attempt(job));
      commit.run();
      return outcomes;
    } catch (error) {
      attempting(() => rollBack.run());
      throw error;
    } finally {
      this.open = false;
    }
  }

  private async attempt({ work, resolve, reject }: Job): Promise<() => void> {
    const { mark, undo, keep } = this.statements;
    mark.run();
    try {
      const result = await work();
      keep.run();
      return () => resolve(result);
    } catch (error) {
      // After some errors, such as a full disk, SQLite has already rolled back the whole batch.
      if (!attempting(() => undo.run())) throw error;
      keep.run();
      return () => reject(error);
    }
  }
}

function attempting(run: () => unknown): boolean {
  try {
    run();
    return true;
  } catch {
    return false;
  }
}

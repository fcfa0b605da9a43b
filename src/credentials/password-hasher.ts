import { availableParallelism } from 'node:os';
import { HandfastError } from '@handfast/protocol';
import { hash, verify } from '@node-rs/argon2';
import pLimit from 'p-limit';

/** argon2id, which is the library's default algorithm. */
const COST = { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 };
/** One of libuv's four threads stays free for DNS and files. */
const MOST_THREADS = 3;
/** Strangers get a small part of the queue, so that a flood of logins cannot keep bound devices out. */
const QUEUE_LIMIT = { known: 128, stranger: 48 };

/** Hashes off the event loop, behind a bounded queue. */
export class PasswordHasher {
  private readonly inTurn = pLimit(Math.min(MOST_THREADS, Math.max(1, availableParallelism() - 1)));

  private admitted = 0;

  /** Holds a place in the queue for all of the work. Attempts are reserved inside it, so that overload costs nobody one. */
  async admit<T>(caller: keyof typeof QUEUE_LIMIT, work: () => Promise<T>): Promise<T> {
    if (this.admitted >= QUEUE_LIMIT[caller]) throw new HandfastError('server_busy');
    this.admitted++;
    try {
      return await work();
    } finally {
      this.admitted--;
    }
  }

  hash(password: string): Promise<string> {
    return this.inTurn(() => hash(password.normalize('NFC'), COST));
  }

  /** Takes as long with nothing to match, so that timing does not show which accounts have a password. */
  async matches(password: string, stored: string | null): Promise<boolean> {
    if (stored) return this.inTurn(() => verify(stored, password.normalize('NFC')));
    await this.hash(password);
    return false;
  }
}

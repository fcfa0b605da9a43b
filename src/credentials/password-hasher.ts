import { availableParallelism } from 'node:os';
import { HandfastError } from '@handfast/protocol';
import { hash, verify } from '@node-rs/argon2';
import pLimit from 'p-limit';

/** argon2id, which is the library's default algorithm. */
const COST = { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 };
/** One of libuv's four threads stays free for DNS and files. */
const MOST_THREADS = 3;
const QUEUE_LIMIT = 128;

/** Hashes off the event loop, behind a bounded queue. */
export class PasswordHasher {
  private readonly inTurn = pLimit(Math.min(MOST_THREADS, Math.max(1, availableParallelism() - 1)));

  /** Called before an attempt is reserved, so that an overloaded server costs nobody an attempt. */
  admit(): void {
    if (this.inTurn.pendingCount >= QUEUE_LIMIT) throw new HandfastError('server_busy');
  }

  hash(password: string): Promise<string> {
    return this.inTurn(() => hash(password.normalize('NFC'), COST));
  }

  matches(password: string, stored: string): Promise<boolean> {
    return this.inTurn(() => verify(stored, password.normalize('NFC')));
  }
}

import { Refusal } from './refusal.ts';

/** Runs one job at a time, in order of arrival. */
export class Queue {
  readonly #places: number;
  readonly #waiting = new Set<() => void>();
  #running = false;

  constructor(places: number) {
    this.#places = places;
  }

  /** Refuses with `busy` when every place is taken. A job whose signal aborts gives up its place. */
  async run<T>(signal: AbortSignal, job: () => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    if (this.#running) await this.#waitForTurn(signal);
    this.#running = true;
    try {
      return await job();
    } finally {
      this.#passTurn();
    }
  }

  #waitForTurn(signal: AbortSignal): Promise<void> {
    if (this.#waiting.size >= this.#places) throw new Refusal('busy');
    return new Promise((start, giveUp) => {
      this.#waiting.add(start);
      signal.addEventListener('abort', () => {
        if (this.#waiting.delete(start)) giveUp(signal.reason);
      });
    });
  }

  #passTurn(): void {
    const [next] = this.#waiting;
    this.#running = next !== undefined;
    if (!next) return;
    this.#waiting.delete(next);
    next();
  }
}

import { type Client, isHandfastError } from '@handfast/client';
import type { EventName } from './interface.ts';

interface Operation {
  result: EventName;
  abandoned: boolean;
  /** Reported in place of the cancelling that it led to. */
  failure?: unknown;
}

/**
 * Lines up the signed-in operations that may ask for something. Apps close a password dialog without
 * a word, so a new operation replaces one that is asking; one that is with the server finishes first.
 */
export class Operations {
  private readonly client: Client;
  private readonly open = new Set<Operation>();
  private running: Operation | undefined;
  private waiting = 0;
  private atRest: Promise<unknown> = Promise.resolve();
  /** Resolves once the result of the running operation has been reported. */
  reported: Promise<void> = Promise.resolve();

  constructor(client: Client) {
    this.client = client;
  }

  /** Whether the present challenge is about to be replaced, and so must be neither shown nor answered. */
  get overtaken(): boolean {
    return this.waiting > 0;
  }

  /** `report` is given the settled work, unless the app has lost interest in it. */
  start<T>(result: EventName, work: () => Promise<T>, report: (settled: Promise<T>) => Promise<void>): void {
    const operation: Operation = { result, abandoned: false };
    this.open.add(operation);
    this.waiting++;
    this.atRest = this.atRest.then(() => {
      this.waiting--;
      if (operation.abandoned) return;
      this.running = operation;
      const working = work().catch((error) => Promise.reject(operation.failure ?? error));
      this.reported = working
        .then(
          () => true,
          (error) => this.running === operation || !isHandfastError(error, 'cancelled'),
        )
        .then((wanted) => (wanted && !operation.abandoned ? report(working) : undefined))
        .finally(() => this.open.delete(operation));
      return this.untilAskedOr(this.reported);
    });
  }

  /** Keeps a new operation from cutting in while an answer is on its way. */
  awaitAnswer(answering: Promise<unknown>): void {
    if (this.client.state.session) this.atRest = Promise.all([this.atRest, answering]);
  }

  /** Ends the running operation, which the SDK would have let ask again. */
  fail(problem: unknown): Promise<void> {
    if (this.running) this.running.failure = problem;
    return this.client.reset();
  }

  /** Drops, with no result event, the operations that would end in `result`, or all of them. */
  abandon(result?: EventName): void {
    for (const operation of this.open) {
      if (result && operation.result !== result) continue;
      operation.abandoned = true;
      this.open.delete(operation);
      if (result && operation === this.running) this.client.reset().catch(() => {});
    }
  }

  private async untilAskedOr(finished: Promise<void>): Promise<void> {
    const before = this.client.state.challenge;
    let stop = () => {};
    const asked = new Promise<void>((resolve) => {
      stop = this.client.subscribe(({ challenge }) => challenge && challenge !== before && resolve());
    });
    await Promise.race([asked, finished]).finally(() => stop());
  }
}

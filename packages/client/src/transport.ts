import { HandfastError } from '@handfast/protocol';
import type { HttpReply, HttpRequest, Platform } from './platform.ts';

export interface SendOptions {
  /** How long the server may hold the request before answering. */
  heldMs?: number;
  /** Given a function that gives up on the request. */
  onStart?(cancel: () => void): void;
}

const DEFAULT_TIMEOUT_MS = 10_000;

/** Sends requests with a time limit, and gives up on them all when it is closed. */
export class Transport {
  private readonly platform: Platform;
  private readonly timeoutMs: number;
  private readonly inFlight = new Set<() => void>();
  private closed = false;

  constructor(platform: Platform, timeoutMs = DEFAULT_TIMEOUT_MS) {
    this.platform = platform;
    this.timeoutMs = timeoutMs;
  }

  send(request: HttpRequest, { heldMs = 0, onStart }: SendOptions = {}): Promise<HttpReply> {
    if (this.closed) return Promise.reject(new HandfastError('cancelled'));
    const sent = this.platform.request(request);
    return new Promise<HttpReply>((resolve, reject) => {
      const settle = () => {
        stopTimer();
        this.inFlight.delete(cancel);
      };
      const fail = (error: HandfastError) => {
        settle();
        reject(error);
        sent.cancel();
      };
      const cancel = () => fail(new HandfastError('cancelled'));
      const stopTimer = this.platform.schedule(this.timeoutMs + heldMs, () =>
        fail(new HandfastError('timeout')),
      );
      this.inFlight.add(cancel);
      sent.reply.then(
        (reply) => {
          settle();
          resolve(reply);
        },
        (cause) => fail(new HandfastError('network', { cause })),
      );
      onStart?.(cancel);
    });
  }

  close(): void {
    this.closed = true;
    for (const cancel of [...this.inFlight]) cancel();
  }
}

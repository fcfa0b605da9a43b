import { HandfastError } from '@handfast/protocol';
import type { Challenge } from './challenges.ts';
import type { ClientState, StateStore } from './state.ts';
import type { Texts } from './texts.ts';

/** One run of challenges with the person. It can be broken off at any point. */
export class Conversation {
  private readonly store: StateStore;
  private readonly texts: Texts;
  private readonly cleanUps = new Set<(reason: HandfastError) => void>();
  private movedOn: (() => void) | undefined;
  private reason: HandfastError | undefined;

  constructor(store: StateStore, texts: Texts) {
    this.store = store;
    this.texts = texts;
  }

  get over(): boolean {
    return this.reason !== undefined;
  }

  /** Shows a challenge, along with any other change to the state, and resolves with its answer. */
  ask<Answer>(
    build: (give: (answer: Answer) => Promise<void>) => Challenge,
    change: Partial<ClientState> = {},
  ): Promise<Answer> {
    if (this.reason) return Promise.reject(this.reason);
    const answered = new Promise<Answer>((resolve) => {
      let given: Promise<void> | undefined;
      const challenge = build((answer) => {
        if (this.over || this.store.state.challenge !== challenge) {
          return Promise.reject(this.texts.error('invalid_state'));
        }
        // A second tap while the first is on its way changes nothing.
        given ??= new Promise((movedOn) => {
          this.movedOn = movedOn;
          resolve(answer);
        });
        return given;
      });
      this.movedOn?.();
      this.store.set({ ...change, challenge });
    });
    return this.unlessOver(answered);
  }

  /** Passes on the work's outcome, or rejects as soon as the conversation is broken off. */
  unlessOver<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const forget = this.whenOver(reject);
      work.then(resolve, reject).finally(forget);
    });
  }

  /** Returns a function that withdraws the request. */
  whenOver(cleanUp: (reason: HandfastError) => void): () => void {
    if (this.reason) cleanUp(this.reason);
    else this.cleanUps.add(cleanUp);
    return () => void this.cleanUps.delete(cleanUp);
  }

  /** The caller replaces or clears the challenge in the state. */
  end(reason = new HandfastError('cancelled')): void {
    if (this.reason) return;
    this.reason = reason;
    this.movedOn?.();
    for (const cleanUp of [...this.cleanUps]) cleanUp(reason);
  }
}

/** Keeps to one conversation at a time: a new one replaces the one that is open. */
export class Floor {
  private readonly store: StateStore;
  private readonly texts: Texts;
  private current: Conversation | undefined;

  constructor(store: StateStore, texts: Texts) {
    this.store = store;
    this.texts = texts;
  }

  begin(): Conversation {
    this.clear();
    this.current = new Conversation(this.store, this.texts);
    return this.current;
  }

  clear(reason?: HandfastError): void {
    this.current?.end(reason);
  }

  /** Runs a signed-in operation that may have to ask something. */
  async hold<T>(operation: (talk: Conversation) => Promise<T>): Promise<T> {
    const talk = this.begin();
    this.store.set({ challenge: undefined });
    try {
      return await talk.unlessOver(operation(talk));
    } finally {
      if (!talk.over) {
        talk.end();
        this.store.set({ challenge: undefined });
      }
    }
  }
}

import type { Language, Session, SigningRequest } from '@handfast/protocol';
import type { Challenge } from './challenges.ts';

/** A request whose server signature has been checked. `title` and `body` are `text`, split for layout. */
export interface Approval extends SigningRequest {
  title: string;
  body: string;
}

export interface SessionWarning {
  endsAt: number;
  /** True for the idle limit, false for the absolute one. */
  extendable: boolean;
}

/** An immutable snapshot. A part that did not change keeps its identity. */
export interface ClientState {
  challenge: Challenge | undefined;
  session: Session | undefined;
  sessionWarning: SessionWarning | undefined;
  /** Pending approvals, oldest first; undefined until they have been loaded. */
  approvals: Approval[] | undefined;
  /** The live channel. `off` while signed out. */
  live: 'off' | 'connecting' | 'connected' | 'offline';
  language: Language;
}

export type Listener = (state: ClientState) => void;

export class StateStore {
  private readonly listeners = new Set<Listener>();
  private readonly undelivered: ClientState[] = [];
  private readonly report: (error: unknown) => void;
  state: ClientState;

  constructor(language: Language, report: (error: unknown) => void) {
    this.report = report;
    this.state = { ...SIGNED_OUT, challenge: undefined, language };
  }

  subscribe(listener: Listener): () => void {
    const own: Listener = (state) => listener(state);
    this.listeners.add(own);
    own(this.state);
    return () => void this.listeners.delete(own);
  }

  set(change: Partial<ClientState>): void {
    const keys = Object.keys(change) as (keyof ClientState)[];
    if (keys.every((key) => change[key] === this.state[key])) return;
    this.state = { ...this.state, ...change };

    // A listener may cause a further change; every listener still sees the states in order.
    if (this.undelivered.push(this.state) > 1) return;
    for (const state of this.undelivered) {
      for (const listener of [...this.listeners]) {
        try {
          listener(state);
        } catch (error) {
          this.report(error);
        }
      }
    }
    this.undelivered.length = 0;
  }
}

export const SIGNED_OUT = {
  session: undefined,
  sessionWarning: undefined,
  approvals: undefined,
  live: 'off',
} as const;

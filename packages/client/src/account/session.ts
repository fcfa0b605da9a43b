import { DEVICE_API, HandfastError, isHandfastError } from '@handfast/protocol';
import { openLiveChannel } from '../live-channel.ts';
import { ReadOrder } from '../read-order.ts';
import { type ApiOptions, addressOf, type Call } from './api.ts';
import type { AccountContext } from './context.ts';
import type { Route } from './route.ts';
import type { AccountUser } from './state.ts';

export interface SessionEvents {
  ended(reason: HandfastError): void;
  stale(): Promise<void>;
}

interface Status {
  pinCode: boolean;
  isElevated: boolean;
  pinExpiresAt?: string;
}

const ELEVATION_MS = 15 * 60_000;

/** What a 401 to a token means. `password_expired` is a 403 here, and the session goes on. */
const isEnd = (error: unknown): error is HandfastError =>
  isHandfastError(
    error,
    'session_ended',
    'session_expired',
    'account_blocked',
    'device_removed',
    'attempts_exhausted',
  );

/** One token on one route: makes its calls, and watches its live channel and the PIN's time limit. */
export class BearerSession {
  private readonly context: AccountContext;
  private readonly events: SessionEvents;
  private stopChannel: (() => void) | undefined;
  private stopTimer: (() => void) | undefined;
  private listeningAt: string | undefined;
  private readonly statusReads = new ReadOrder();
  active = true;
  readonly route: Route;
  readonly token: string;

  constructor(context: AccountContext, route: Route, token: string, events: SessionEvents) {
    this.context = context;
    this.route = route;
    this.token = token;
    this.events = events;
  }

  reach(): Promise<string> {
    return this.watching(this.route.reach(this.token));
  }

  call<Reply>(call: Call, options?: ApiOptions): Promise<Reply> {
    return this.watching(this.route.send<Reply>(call, { ...options, token: this.token }));
  }

  async readUser(): Promise<AccountUser> {
    const { id, email, name, shouldChangePassword } = await this.call<AccountUser>('GET /users/me');
    if (typeof id !== 'string') throw new HandfastError('bad_response');
    return { id, email, name, shouldChangePassword };
  }

  async readPin(): Promise<void> {
    const isLatest = this.statusReads.begin();
    const { pinCode, isElevated, pinExpiresAt = '' } = await this.call<Status>('GET /auth/status');
    if (isLatest()) this.watchPin(pinCode, isElevated, Date.parse(pinExpiresAt) - this.context.api.now());
  }

  /** Outranks any status that is still on its way. */
  showPin(set: boolean, unlocked: boolean): void {
    this.statusReads.overtake();
    this.watchPin(set, unlocked, ELEVATION_MS);
  }

  private watchPin(set: boolean, unlocked: boolean, forMs: number): void {
    if (!this.active) return;
    const { platform, store } = this.context;
    this.stopTimer?.();
    if (unlocked) {
      const delay = forMs < ELEVATION_MS ? Math.max(0, forMs) : ELEVATION_MS;
      this.stopTimer = platform.schedule(delay, () => this.showPin(set, false), { background: true });
    }
    const { pin } = store.state;
    if (pin?.set !== set || pin.unlocked !== unlocked) store.set({ pin: { set, unlocked } });
  }

  /** Opens the live channel at the route's present endpoint. */
  listen(): void {
    const { platform, store } = this.context;
    const channelAt = (endpoint: string) => `${addressOf(endpoint)}${DEVICE_API}/live`;
    this.stopChannel?.();
    this.listeningAt = this.route.endpoint;
    this.stopChannel = openLiveChannel(platform, {
      url: () => channelAt(this.route.endpoint),
      greeting: async (url) => {
        if (url !== channelAt(await this.reach())) throw new HandfastError('server_not_trusted');
        return { token: this.token };
      },
      status: (live) => store.set({ live }),
      refresh: async () => this.active && this.events.stale().then(() => !store.state.unreachable),
    });
    store.set({ live: 'connecting' });
  }

  stop(): void {
    this.active = false;
    this.stopChannel?.();
    this.stopTimer?.();
  }

  private async watching<T>(work: Promise<T>): Promise<T> {
    const result = await work.catch((error) => {
      if (this.active && isEnd(error)) this.events.ended(error);
      throw error;
    });
    const { endpoint } = this.route;
    if (this.active && this.listeningAt && this.listeningAt !== endpoint) this.listen();
    if (this.active) this.context.store.set({ endpoint, unreachable: undefined });
    return result;
  }
}

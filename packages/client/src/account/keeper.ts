import { HandfastError } from '@handfast/protocol';
import { type AccountContext, APP_LOCK_ALIAS } from './context.ts';
import { describeServer } from './discovery.ts';
import type { Stored, StoredSession } from './record.ts';
import { Route } from './route.ts';
import { BearerSession } from './session.ts';
import { type AccountState, NO_SESSION } from './state.ts';

const same = (one: unknown, other: unknown) => JSON.stringify(one) === JSON.stringify(other);
const wayTo = ({ server, endpoints }: Stored) => [server?.endpoint, server?.identityKey, endpoints];
const NO_ENDPOINTS = {};

/** Keeps the state, the route and the session in step with what is stored, here and in any other tab. */
export class AccountKeeper {
  private readonly context: AccountContext;
  private stopWatchingTabs: (() => void) | undefined;
  private locked = false;
  private closed = false;
  private droppingToken: Promise<void> | undefined;
  stored: Stored = {};
  route: Route | undefined;
  session: BearerSession | undefined;

  constructor(context: AccountContext) {
    this.context = context;
  }

  async start(): Promise<void> {
    const { record } = this.context;
    this.adopt(await record.read());
    const follow = (stored: Stored) => this.adopt(stored);
    this.stopWatchingTabs = record.watch(() => void record.read().then(follow, () => {}));
    await this.refresh();
  }

  /** The session, at one of these steps. */
  require(...steps: AccountState['step'][]): BearerSession {
    if (this.session && steps.includes(this.context.store.state.step)) return this.session;
    throw new HandfastError('invalid_state');
  }

  /** For a new server or a new session. */
  async replace(next: Stored): Promise<void> {
    await this.context.record.write(next);
    this.adopt(next, { problem: undefined, unreachable: undefined });
  }

  /** Takes effect at once, even if it then cannot be stored. */
  async amend(change: Stored, shown?: Partial<AccountState>): Promise<void> {
    const before = this.stored;
    const next = { ...before, ...change };
    if (same(before, next)) return;
    const writing = this.context.record.write(next, before);
    this.adopt(next, shown);
    await writing;
  }

  /** Does nothing once that session is over. */
  async amendSession({ token }: BearerSession, change: Partial<StoredSession>): Promise<void> {
    const { session } = this.stored;
    if (session?.token === token) await this.amend({ session: { ...session, ...change } });
  }

  setLocked(locked: boolean): void {
    this.locked = locked;
    this.show();
  }

  /** Checks the token, or reads what the server offers. Never rejects: the state says how it went. */
  async refresh(): Promise<void> {
    const { store, texts, expectedVersion } = this.context;
    const { route, session } = this;
    const { server } = this.stored;
    if (!route || !server) return;
    const current = () => route === this.route && session === this.session;
    try {
      if (session) return await this.check(session);
      const endpoint = await route.reach(undefined);
      const read = (path: `/${string}`) =>
        this.context.api.send<Record<string, unknown>>(endpoint, `GET ${path}`);
      const offered = await describeServer(server, expectedVersion, read);
      if (current()) await this.amend({ server: offered });
      if (current()) store.set({ endpoint, unreachable: undefined });
    } catch (error) {
      if (current()) store.set({ unreachable: texts.adopt(error) });
      await this.droppingToken;
    }
  }

  close(): void {
    this.closed = true;
    this.session?.stop();
    this.session = undefined;
    this.route = undefined;
    this.stopWatchingTabs?.();
    this.context.store.set({ live: 'off' });
  }

  private async check(session: BearerSession): Promise<void> {
    const user = await session.readUser();
    await this.amendSession(session, { user });
    if (user.shouldChangePassword) return;
    await session.readPin();
    // Removing the PIN took the PIN or the password, and leaves nothing to open the lock with.
    if (this.context.store.state.pin?.set === false) await this.amendSession(session, { appLock: undefined });
  }

  private adopt(next: Stored, shown?: Partial<AccountState>): void {
    if (this.closed) return;
    const { platform, api } = this.context;
    const before = this.stored;
    const moved = !same(wayTo(before), wayTo(next));
    const replaced = before.session?.token !== next.session?.token;
    const { appLock } = next.session ?? {};
    this.stored = next;
    this.locked = !!appLock && (replaced || this.locked);
    if (before.session?.appLock?.credentialId && !appLock?.credentialId) {
      void platform.lda?.forget?.(APP_LOCK_ALIAS).catch(() => {});
    }
    if (!moved && !replaced) {
      this.show(shown);
      return;
    }

    this.session?.stop();
    this.route = next.server && new Route(platform, api, next.server, next.endpoints);
    const session = this.route && next.session && this.open(this.route, next.session.token);
    this.session = session;
    this.show({ ...(replaced && NO_SESSION), ...(moved && !session && { endpoint: undefined }), ...shown });
    if (session?.active && next.server?.identityKey) session.listen();
  }

  private open(route: Route, token: string): BearerSession {
    return new BearerSession(this.context, route, token, {
      stale: () => this.refresh(),
      ended: (reason) => {
        const shown = { problem: this.context.texts.adopt(reason), unreachable: undefined };
        // If it stays in storage, the next start is refused in the same way.
        this.droppingToken = this.amend({ session: undefined }, shown).catch(() => {});
      },
    });
  }

  private show(change?: Partial<AccountState>): void {
    const { store } = this.context;
    const { server, session, endpoints = NO_ENDPOINTS } = this.stored;
    const kept = <Part>(shown: Part, stored: Part) => (same(shown, stored) ? shown : stored);
    store.set({
      ...change,
      step: this.step(),
      server: kept(store.state.server, server),
      user: kept(store.state.user, session?.user),
      endpoints: kept(store.state.endpoints, endpoints),
      appLock: !session?.appLock ? 'off' : session.appLock.credentialId ? 'lda' : 'pin',
    });
  }

  private step(): AccountState['step'] {
    const { server, session } = this.stored;
    if (!session) return server ? 'login' : 'connect';
    if (this.locked) return 'locked';
    return session.user.shouldChangePassword ? 'changePassword' : 'signedIn';
  }
}

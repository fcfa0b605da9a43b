import { ACCOUNT_API_VERSION, HandfastError } from '@handfast/protocol';
import { readAddress } from '../address.ts';
import type { Endpoints } from '../endpoints.ts';
import type { Platform } from '../platform.ts';
import { type Listener, StateStore } from '../state.ts';
import { type MessageOverrides, Texts } from '../texts.ts';
import { Transport } from '../transport.ts';
import { Api, addressOf } from './api.ts';
import { type AppLock, createAppLock } from './app-lock.ts';
import type { AccountContext } from './context.ts';
import { describeServer, discover } from './discovery.ts';
import { AccountKeeper } from './keeper.ts';
import { logIn, type SignOnOptions, signOn } from './login.ts';
import { ACCOUNT_MESSAGES } from './messages.generated.ts';
import { createPin, type Pin } from './pin.ts';
import { AccountRecord } from './record.ts';
import { type AccountSessions, createSessions } from './sessions.ts';
import { type AccountState, NO_SESSION } from './state.ts';

export interface AccountOptions {
  platform: Platform;
  /** A tag such as `hi` or `hi-IN`. The default is the platform's. */
  language?: string | undefined;
  messages?: MessageOverrides | undefined;
  /** Shown in the list of sessions, such as `Pixel 9`. The default is the platform's `deviceName`. */
  deviceModel?: string | undefined;
  /** Shown beside it, such as `Android`. */
  deviceType?: string | undefined;
  /** The API version that the app was written for. The default is the SDK's. */
  expectedVersion?: string | undefined;
  /** Keep the server and the session across restarts, and share them between tabs. Default true. */
  keepSession?: boolean;
  /** How long to wait for each reply. Default 10 seconds. */
  timeoutMs?: number | undefined;
}

interface Actions {
  /** Finds the server at an address that a person typed. Only while logged out. */
  connect(address: string): Promise<void>;
  /** Logs out and forgets the server. */
  disconnect(): Promise<void>;
  /** For an account with a bound device, it resolves once that device has approved. */
  logIn(email: string, password: string): Promise<void>;
  signOn(options: SignOnOptions): Promise<void>;
  /** `current` is left out at the step `changePassword`. */
  changePassword(passwords: { password: string; current?: string }): Promise<void>;
  /** Clears the token, the user, the app lock and the endpoint settings, even offline. */
  logOut(): Promise<void>;
  /** For the app's own requests: the token, and an endpoint that has proved itself. Ask before each. */
  access(): Promise<{ endpoint: string; token: string }>;
  setEndpoints(endpoints: Endpoints): Promise<void>;
  /** Chooses the endpoint afresh and checks the token. Call it when the network changes or the app returns. */
  refresh(): Promise<void>;
  setLanguage(tag: string): Promise<void>;
}

export interface AccountClient extends Actions {
  readonly state: AccountState;
  readonly pin: Pin;
  readonly appLock: AppLock;
  readonly sessions: AccountSessions;
  /** Calls the listener now and after every change. Returns a function that unsubscribes. */
  subscribe(listener: Listener<AccountState>): () => void;
  /** Stops all network activity and timers. It does not log out. */
  close(): void;
}

/** A header carries only ASCII safely, and a phone's name often holds more. */
const asHeader = (text: string) =>
  text
    .normalize('NFKD')
    .replace(/[^ -~]/g, '')
    .trim();

/** Resolves once a stored token has been checked, or the server has been found to be out of reach. */
export async function createAccountClient(options: AccountOptions): Promise<AccountClient> {
  const { platform, keepSession = true, deviceModel = platform.deviceName, deviceType = '' } = options;
  const texts = new Texts(options.messages, ACCOUNT_MESSAGES);
  texts.prefer([options.language, ...platform.languages]);
  const transport = new Transport(platform, options.timeoutMs);
  const store = new StateStore<AccountState>(platform, {
    ...NO_SESSION,
    step: 'connect',
    server: undefined,
    endpoints: {},
    endpoint: undefined,
    problem: undefined,
    unreachable: undefined,
  });
  const context: AccountContext = {
    platform,
    texts,
    store,
    api: new Api(platform, texts, transport),
    record: new AccountRecord(keepSession ? platform.storage : undefined),
    expectedVersion: options.expectedVersion ?? ACCOUNT_API_VERSION,
    label: { deviceModel: asHeader(deviceModel), deviceType: asHeader(deviceType) },
  };
  const keeper = new AccountKeeper(context);
  await keeper.start().catch((error) => Promise.reject(texts.adopt(error)));

  return {
    get state() {
      return store.state;
    },
    ...texts.guard(createActions(context, keeper)),
    pin: texts.guard(createPin(keeper)),
    appLock: texts.guard(createAppLock(context, keeper)),
    sessions: texts.guard(createSessions(keeper)),
    subscribe: (listener) => store.subscribe(listener),
    close() {
      keeper.close();
      transport.close();
    },
  };
}

function createActions(context: AccountContext, keeper: AccountKeeper): Actions {
  const { api, texts, platform, expectedVersion } = context;
  let connects = 0;

  async function leave(more: { server?: undefined }): Promise<void> {
    const { session } = keeper;
    connects++;
    try {
      const cleared = { ...more, session: undefined, endpoints: undefined };
      await keeper.amend(cleared, { problem: undefined, unreachable: undefined });
    } finally {
      // Offline, the token is still gone from the device, and the server's idle limit ends the rest.
      await session?.call('POST /auth/logout').catch(() => {});
    }
  }

  return {
    async connect(address) {
      if (keeper.session) throw new HandfastError('invalid_state');
      const mine = ++connects;
      texts.pack = undefined;
      const found = await discover(api, address);
      const server = await describeServer(found, expectedVersion, (path) =>
        api.send(found.endpoint, `GET ${path}`),
      );
      if (mine !== connects || keeper.session) throw new HandfastError('cancelled');
      await keeper.replace({ server });
    },
    disconnect: () => leave({ server: undefined }),
    logOut: () => leave({}),
    logIn: (email, password) => logIn(context, keeper, email, password),
    signOn: (options) => signOn(context, keeper, options),
    async changePassword({ password, current }) {
      const session = keeper.require('changePassword', 'signedIn');
      // Of the two forms with no current password, only this one is in both dialects.
      await (current === undefined
        ? session.call('PUT /users/me', { body: { password }, refusal: 'password_policy' })
        : session.call('POST /auth/change-password', {
            body: { password: current, newPassword: password },
            refusal: 'wrong_password',
          }));
      await keeper.refresh();
    },
    async access() {
      const session = keeper.require('signedIn');
      return { endpoint: await session.reach(), token: session.token };
    },
    async setEndpoints({ local, external = [] }) {
      keeper.require('signedIn');
      if (!keeper.stored.server?.identityKey) {
        throw new HandfastError('server_not_trusted', {
          detail: 'It has no identity key to vouch for an address',
        });
      }
      const tidy = (typed: string) => addressOf(readAddress(typed));
      const near = local && { network: local.network, address: tidy(local.address) };
      await keeper.amend({ endpoints: { local: near, external: external.map(tidy) } });
      await keeper.refresh();
    },
    async refresh() {
      keeper.route?.forget();
      await keeper.refresh();
    },
    async setLanguage(tag) {
      texts.prefer([tag, ...platform.languages]);
      // The next greeting brings the server's texts in this language.
      texts.pack = undefined;
      keeper.route?.forget();
    },
  };
}

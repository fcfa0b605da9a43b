import type { HandfastError, PublicJwk } from '@handfast/protocol';
import type { Endpoints } from '../endpoints.ts';
import type { ClientState } from '../state.ts';

export interface AccountServer {
  /** Where the API is, such as `https://example.com/api`. */
  endpoint: string;
  /** Missing for a server with only Immich's routes, which has no live channel here and no other endpoints. */
  identityKey: PublicJwk | undefined;
  version: string;
  /** The first part of `version` that is not what the app expects. It is a warning, and stops nothing. */
  mismatch: 'major' | 'minor' | undefined;
  passwordLogin: boolean;
  singleSignOn: { buttonText: string; autoLaunch: boolean } | undefined;
  /** The operator's plain text for the login screen. */
  message: string;
}

export interface AccountUser {
  id: string;
  email: string;
  name: string;
  shouldChangePassword: boolean;
}

/** An immutable snapshot. A part that did not change keeps its identity. */
export interface AccountState {
  /** The screen to show. */
  step: 'connect' | 'login' | 'changePassword' | 'locked' | 'signedIn';
  server: AccountServer | undefined;
  user: AccountUser | undefined;
  /** Undefined until the server has said. `unlocked` is for an app's locked area. */
  pin: { set: boolean; unlocked: boolean } | undefined;
  appLock: 'off' | 'pin' | 'lda';
  endpoints: Endpoints;
  /** The endpoint that last answered. */
  endpoint: string | undefined;
  live: ClientState['live'];
  /** Why the last session ended, where that needs saying. */
  problem: HandfastError | undefined;
  /** Why the last check did not get through. The session is kept meanwhile. */
  unreachable: HandfastError | undefined;
}

export const NO_SESSION = { user: undefined, pin: undefined, appLock: 'off', live: 'off' } as const;

import type { Platform } from '../platform.ts';
import type { StateStore } from '../state.ts';
import type { Texts } from '../texts.ts';
import type { Api } from './api.ts';
import type { AccountRecord } from './record.ts';
import type { AccountState } from './state.ts';

/** The parts of one account client that its features share. */
export interface AccountContext {
  readonly platform: Platform;
  readonly api: Api;
  readonly record: AccountRecord;
  readonly store: StateStore<AccountState>;
  readonly texts: Texts;
  readonly expectedVersion: string;
  /** The headers that name this device in the list of sessions. */
  readonly label: Record<string, string>;
}

/** Names the app lock's LDA key. */
export const APP_LOCK_ALIAS = 'app-lock';

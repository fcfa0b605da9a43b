export { HandfastError, isHandfastError } from '@handfast/protocol';
export type { AppLock } from './account/app-lock.ts';
export { type AccountClient, type AccountOptions, createAccountClient } from './account/client.ts';
export type { SignOnOptions } from './account/login.ts';
export type { Pin, PinProof } from './account/pin.ts';
export type { AccountSession, AccountSessions } from './account/sessions.ts';
export type { AccountServer, AccountState, AccountUser } from './account/state.ts';
export type { Endpoints } from './endpoints.ts';

export { createRdna, type RdnaOptions } from './create-rdna.ts';
export * from './enums.ts';
export {
  type Callback,
  type ErrorStrings,
  EVENT_NAMES,
  type EventName,
  type RdnaClient,
  type RdnaError,
  type RdnaEvent,
  type RdnaMethods,
  type SyncResult,
} from './interface.ts';

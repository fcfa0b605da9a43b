export * from '@handfast/rdna/enums';
export type { Callback, EventName, RdnaError, RdnaEvent, SyncResult } from '@handfast/rdna/interface';

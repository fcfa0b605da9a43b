// Types only: none of the server's code reaches the browser.
import type { z } from 'zod';
import type {
  keySchema,
  newKeySchema,
  newWebhookSchema,
  webhookSchema,
} from '../../../../src/admin/key-routes.ts';
import type { overviewSchema } from '../../../../src/admin/overview.ts';
import type { receiptCheckSchema } from '../../../../src/admin/routes.ts';
import type {
  importReportSchema,
  recoveryCodeSchema,
  userPageSchema,
} from '../../../../src/admin/user-routes.ts';
import type { userDetailsSchema, userSchema } from '../../../../src/admin/users.ts';
import type { deliverySchema } from '../../../../src/delivery/log.ts';

export type { NewAccount } from '../../../../src/accounts/create.ts';
export type { AuditType } from '../../../../src/audit/record.ts';
export type { AuditEntry } from '../../../../src/audit/search.ts';
export type { ApiScope } from '../../../../src/keys/api-keys.ts';

/** JSON turns a date into text. */
type Sent<T> = T extends Date ? string : T extends object ? { [Key in keyof T]: Sent<T[Key]> } : T;

export type Overview = z.output<typeof overviewSchema>;
export type User = z.output<typeof userSchema>;
export type UserList = z.output<typeof userPageSchema>;
export type UserDetails = z.output<typeof userDetailsSchema>;
export type RecoveryCode = z.output<typeof recoveryCodeSchema>;
export type ImportReport = z.output<typeof importReportSchema>;
export type ApiKey = z.output<typeof keySchema>;
export type NewApiKey = z.output<typeof newKeySchema>;
export type Webhook = z.output<typeof webhookSchema>;
export type NewWebhook = z.output<typeof newWebhookSchema>;
export type Delivery = z.output<typeof deliverySchema>;
export type ReceiptCheck = Sent<z.output<typeof receiptCheckSchema>>;

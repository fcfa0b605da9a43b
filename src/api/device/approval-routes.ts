import type { DeviceCode, HistoryQuery } from '@handfast/protocol';
import { z } from 'zod';
import { signedRequestFor } from '../../approvals/admission.ts';
import { answerApproval } from '../../approvals/answer.ts';
import { openDeviceCodes } from '../../approvals/device-codes.ts';
import { approvalHistory } from '../../approvals/history.ts';
import {
  hiddenKind,
  pendingApprovals,
  refuseUnlessPending,
  requireApproval,
} from '../../approvals/queries.ts';
import { prepare } from '../../signing/request.ts';
import { signedAnswerSchema } from '../http/credential-schemas.ts';
import { approvalStatusSchema, timeSchema } from '../http/schemas.ts';
import type { DeviceRoutes } from './caller.ts';
import { preparedSchema, receiptedSchema, signedRequestSchema } from './signing-schemas.ts';

const historyQuerySchema = z.object({
  offset: z.int().min(0).default(0),
  limit: z.int().min(1).max(100).default(20),
  status: approvalStatusSchema.optional().describe('Without it: everything that is no longer pending.'),
  action: z.string().max(100).optional(),
  search: z.string().max(200).optional(),
  deviceId: z.string().max(100).optional(),
  audience: z.string().max(2048).optional(),
  from: timeSchema.optional(),
  to: timeSchema.optional(),
}) satisfies z.ZodType<HistoryQuery>;

const deviceCodeSchema = z.object({
  id: z.string(),
  code: z.string(),
  title: z.string(),
  message: z.string(),
  createdAt: timeSchema,
  expiresAt: timeSchema,
}) satisfies z.ZodType<DeviceCode>;

export function approvalDeviceRoutes({ withSession }: DeviceRoutes): void {
  withSession({
    get: '/approvals',
    summary: "List the account's pending approvals",
    reply: z.object({ requests: z.array(signedRequestSchema), deviceCodes: z.array(deviceCodeSchema) }),
    async handle({ scope, actor, translator }) {
      const pending = await pendingApprovals(scope, actor.account.id);
      return {
        requests: pending
          .filter(({ kind }) => kind !== hiddenKind(scope, actor))
          .map((approval) => signedRequestFor(scope, actor, approval)),
        deviceCodes: await openDeviceCodes(scope, actor, translator),
      };
    },
  });

  withSession({
    get: '/approvals/:id',
    summary: 'Get a pending approval, and how this device can step up for it',
    reply: preparedSchema,
    handle({ scope, actor, id }) {
      const signed = requireApproval(scope, id, actor).then((approval) => {
        refuseUnlessPending(scope, approval);
        return signedRequestFor(scope, actor, approval);
      });
      return prepare(scope, actor, signed);
    },
  });

  withSession({
    post: '/approvals/:id',
    summary: 'Answer an approval',
    body: signedAnswerSchema.extend({
      report: z.boolean().default(false).describe('With a denial: "this wasn\'t me".'),
    }),
    reply: receiptedSchema.extend({ message: z.string() }),
    handle: (call) => answerApproval(call, call.id, call.body),
  });

  withSession({
    post: '/history',
    readOnly: true,
    summary: "Page through the account's past approvals",
    body: historyQuerySchema,
    reply: z.object({
      entries: z.array(
        z.object({
          request: signedRequestSchema,
          status: approvalStatusSchema,
          action: z.string().nullable(),
          settledAt: timeSchema.nullable(),
          receipt: z.string().nullable(),
        }),
      ),
      total: z.int(),
    }),
    handle: ({ scope, actor, body }) => approvalHistory(scope, actor, body),
  });
}

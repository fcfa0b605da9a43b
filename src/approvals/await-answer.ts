import { z } from 'zod';
import { SECOND } from '../clock.ts';
import { reading, type Services } from '../scope.ts';
import { waitFor } from '../store/wait.ts';
import { approvalStatusSchema } from './history.ts';
import { describeForBackend, requireApproval } from './queries.ts';

const LONGEST_WAIT_SECONDS = 60;

export const waitSchema = z.object({
  wait: z.coerce
    .number()
    .min(0)
    .default(0)
    .describe(
      `Seconds to wait for an answer. More than ${LONGEST_WAIT_SECONDS} counts as ${LONGEST_WAIT_SECONDS}.`,
    ),
});

export const backendApprovalSchema = z.object({
  id: z.string(),
  status: approvalStatusSchema,
  expiresAt: z.iso.datetime(),
  action: z.string().optional(),
  denial: z.boolean().optional(),
  reported: z.boolean().optional().describe('The person said "this wasn\'t me".'),
  receipt: z.string().optional(),
});

export async function awaitAnswer(services: Services, apiKeyId: string, id: string, seconds: number) {
  const { clock, store } = services;
  const look = async () => {
    const approval = await requireApproval(reading(services), id, { apiKeyId });
    return describeForBackend(reading(services), approval);
  };
  const first = await look();
  if (first.status !== 'pending' || seconds === 0) return first;
  const until = Math.min(
    clock.now() + Math.min(seconds, LONGEST_WAIT_SECONDS) * SECOND,
    Date.parse(first.expiresAt),
  );
  return waitFor(
    { clock, signals: store.signals },
    { channel: id, until },
    look,
    ({ status }) => status !== 'pending',
  );
}

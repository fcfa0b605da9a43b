import rateLimit, { normalizeIP } from '@fastify/rate-limit';
import { HandfastError } from '@handfast/protocol';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { MINUTE } from '../clock.ts';
import type { Config } from '../config/schema.ts';
import type { Services } from '../scope.ts';

type Bucket = keyof Config['rateLimits'];

/**
 * Counts a request against its caller, or, with none, against its address (for IPv6, its /64).
 * A known caller has a bucket of its own, so a stranger behind the same address cannot starve it.
 */
export type RateLimit = (request: FastifyRequest, bucket: Bucket, caller?: string) => Promise<void>;

const CALLERS_REMEMBERED = 100_000;

export async function rateLimits(app: FastifyInstance, { config, clock }: Services): Promise<RateLimit> {
  const counted = new WeakMap<FastifyRequest, { key: string; max: number }>();
  await app.register(rateLimit, { global: false });
  const limiter = app.createRateLimit({
    timeWindow: MINUTE,
    max: (request) => counted.get(request)?.max ?? 0,
    keyGenerator: (request) => counted.get(request)?.key ?? '',
    ...{ cache: CALLERS_REMEMBERED },
  });

  return async (request, bucket, caller) => {
    counted.set(request, {
      key: `${bucket} ${caller ?? normalizeIP(request.ip ?? '')}`,
      max: config.rateLimits[bucket],
    });
    const usage = await limiter(request);
    if (!usage.isAllowed && usage.isExceeded)
      throw new HandfastError('rate_limited', { retryAt: clock.now() + usage.ttl });
  };
}

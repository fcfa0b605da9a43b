import cors from '@fastify/cors';
import helmet from '@fastify/helmet';
import { SESSION_ENDS_HEADER, TIME_HEADER } from '@handfast/protocol';
import type { FastifyInstance } from 'fastify';
import type { Services } from '../scope.ts';

const SELF = ["'self'"];
const NONE = ["'none'"];

/** Security headers and CORS. There are no cookies, so no request is ever authorised by the browser alone. */
export async function applyBrowserRules(app: FastifyInstance, { config, site }: Services): Promise<void> {
  const { origin, protocol } = new URL(site.url);
  await app.register(helmet, {
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: NONE,
        scriptSrc: SELF,
        styleSrc: SELF,
        imgSrc: SELF,
        manifestSrc: SELF,
        workerSrc: SELF,
        // Older Safari does not count a WebSocket to the same host as 'self'.
        connectSrc: [...SELF, origin.replace(/^http/, 'ws')],
        baseUri: SELF,
        formAction: NONE,
        frameAncestors: NONE,
      },
    },
    frameguard: { action: 'deny' },
    hsts: protocol === 'https:' && { maxAge: 31_536_000, includeSubDomains: false },
  });
  await app.register(cors, {
    origin: config.allowedOrigins,
    methods: ['GET', 'POST'],
    allowedHeaders: ['accept-language', 'authorization', 'content-type', 'dpop'],
    exposedHeaders: [TIME_HEADER, SESSION_ENDS_HEADER, 'retry-after'],
    maxAge: 7200,
  });
}

import cors from '@fastify/cors';
import helmet from '@fastify/helmet';
import { DEVICE_API, SESSION_ENDS_HEADER, TIME_HEADER } from '@handfast/protocol';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Services } from '../scope.ts';

const SELF = ["'self'"];
const NONE = ["'none'"];

/**
 * Where Cordova and Capacitor serve an app from. A page from `file://` says `null`, as any site's sandboxed
 * frame can. That gains a site nothing: the device API trusts keys, and never where a request comes from.
 */
const WEB_VIEW_ORIGINS = [
  'https://localhost',
  'http://localhost',
  'app://localhost',
  'capacitor://localhost',
  'ionic://localhost',
  'file://',
  'null',
];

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
  const rulesFor = (origins: string[]) => ({
    origin: origins,
    methods: ['GET', 'POST'],
    allowedHeaders: ['accept-language', 'authorization', 'content-type', 'dpop'],
    exposedHeaders: [TIME_HEADER, SESSION_ENDS_HEADER, 'retry-after'],
    maxAge: 7200,
  });
  const forDevices = rulesFor([...config.allowedOrigins, ...WEB_VIEW_ORIGINS]);
  const forTheRest = rulesFor(config.allowedOrigins);
  await app.register(cors, {
    delegator: async ({ method, url, routeOptions }: FastifyRequest) => {
      // What may be read goes by the route that answers. A preflight has no route of its own.
      const path = method === 'OPTIONS' ? url : routeOptions.url;
      return path?.startsWith(`${DEVICE_API}/`) ? forDevices : forTheRest;
    },
  });
}

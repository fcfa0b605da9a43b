import type { IncomingMessage, ServerResponse } from 'node:http';
import cors from '@fastify/cors';
import { DEVICE_API, SESSION_ENDS_HEADER, TIME_HEADER } from '@handfast/protocol';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import helmet from 'helmet';
import type { Site } from '../config/site.ts';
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

/** What a person may type on the account page. */
export const ANY_SERVER = [
  'https:',
  'wss:',
  'http://localhost:*',
  'ws://localhost:*',
  'http://127.0.0.1:*',
  'ws://127.0.0.1:*',
];

const ACCOUNT_PATH = /^\/(api\/|\.well-known\/(handfast|immich)$)/;

const originsOf = ({ urls }: Site) => [...new Set(urls.map((url) => new URL(url).origin))];

/** Older Safari does not count a WebSocket to the same host as 'self', and no policy can name an IPv6 address. */
function ownSources(site: Site): string[] {
  const origins = originsOf(site).filter((origin) => !origin.includes('['));
  return origins.flatMap((origin) => [origin, origin.replace(/^http/, 'ws')]);
}

/** Worked out once: running helmet for every request would cost as much as reading the session. */
export function securityHeaders(site: Site, connectTo: string[] = []): Record<string, string> {
  const headers: Record<string, string> = {};
  const collector = {
    setHeader: (name: string, value: string) => Object.assign(headers, { [name.toLowerCase()]: value }),
    removeHeader() {},
  };
  const middleware = helmet({
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: NONE,
        scriptSrc: SELF,
        styleSrc: SELF,
        imgSrc: SELF,
        manifestSrc: SELF,
        workerSrc: SELF,
        connectSrc: [...SELF, ...ownSources(site), ...connectTo],
        baseUri: SELF,
        formAction: NONE,
        frameAncestors: NONE,
      },
    },
    frameguard: { action: 'deny' },
    hsts: site.url.startsWith('https:') && { maxAge: 31_536_000, includeSubDomains: false },
    // These are for Internet Explorer, Flash, and browser features that are gone.
    ...{
      xDownloadOptions: false,
      xPermittedCrossDomainPolicies: false,
      xXssProtection: false,
      xDnsPrefetchControl: false,
    },
  });
  middleware({} as IncomingMessage, collector as unknown as ServerResponse, (error) => {
    if (error) throw error;
  });
  return headers;
}

/** Security headers and CORS. There are no cookies, so no request is ever authorised by the browser alone. */
export async function applyBrowserRules(app: FastifyInstance, { config, site }: Services): Promise<void> {
  const headers = securityHeaders(site);
  app.addHook('onRequest', (_, reply, done) => {
    reply.headers(headers);
    done();
  });

  const rulesFor = (origins: string[]) => ({
    origin: origins,
    methods: ['GET', 'POST'],
    allowedHeaders: ['accept-language', 'authorization', 'content-type', 'dpop'],
    exposedHeaders: [TIME_HEADER, SESSION_ENDS_HEADER, 'retry-after'],
    maxAge: 7200,
  });
  const trusted = [...config.allowedOrigins, ...originsOf(site)];
  const forDevices = rulesFor([...trusted, ...WEB_VIEW_ORIGINS]);
  const forAccounts = {
    ...rulesFor(trusted),
    methods: ['GET', 'POST', 'PUT', 'DELETE'],
    allowedHeaders: [
      ...['accept-language', 'authorization', 'content-type', 'devicemodel', 'devicetype'],
      ...['x-immich-user-token', 'x-immich-session-token'],
    ],
  };
  const forTheRest = rulesFor(config.allowedOrigins);
  await app.register(cors, {
    delegator: async ({ method, url, routeOptions }: FastifyRequest) => {
      // What may be read goes by the route that answers. A preflight has no route of its own.
      const path = method === 'OPTIONS' ? url : routeOptions.url;
      if (path?.startsWith(`${DEVICE_API}/`)) return forDevices;
      return ACCOUNT_PATH.test(path ?? '') ? forAccounts : forTheRest;
    },
  });
}

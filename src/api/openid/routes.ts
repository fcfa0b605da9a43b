import { OPENID_PATH, type Problem } from '@handfast/protocol';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { prefixOf } from '../../core/config/site.ts';
import { openidKeys } from '../../core/keys/openid-keys.ts';
import type { AppCall } from '../../core/outbox/outbox.ts';
import type { Services } from '../../core/scope.ts';
import { sendError } from '../http/errors.ts';
import type { ProofChecker } from '../http/proof-checker.ts';
import type { RateLimit } from '../http/rate-limits.ts';
import { loginRoutes } from './login-routes.ts';
import { PAGE_POLICY, refusalPage } from './pages.ts';
import type { createProvider } from './provider.ts';

const SERVER_METADATA = '/.well-known/oauth-authorization-server';
const FORM_LIMIT_BYTES = 12 * 1024;

/** The provider's endpoints, by the rate limit that each counts against. An app's server calls for all of its users. */
const ENDPOINTS = {
  stranger: ['authorize', 'logout'],
  // With an empty id, the provider would take this for `authorize`.
  public: ['authorize/:uid(^.+$)', 'logout/confirm', 'logout/success', 'jwks'],
  apiKey: ['token', 'userinfo', 'introspect', 'revoke', 'par', 'ciba'],
} as const;

const IS_PAGE = /\/(authorize|logout)\b/;

/** OAuth's error body. Being busy must not read as a bad grant, or the app would sign its user out. */
function toStandardError({ code, detail = code }: Problem, status: number) {
  const passing = status === 429 || status === 503;
  const error = passing ? 'temporarily_unavailable' : status >= 500 ? 'server_error' : 'invalid_request';
  return { error, error_description: detail };
}

/** Serves OpenID Connect. The provider is loaded on first use, and built afresh when its keys change. */
export async function openidApi(
  app: FastifyInstance,
  services: Services,
  { limit, proofs }: { limit: RateLimit; proofs: ProofChecker },
): Promise<(call: AppCall) => Promise<void>> {
  const prefix = prefixOf(services.site.url);
  let built: { keys: string; parts: ReturnType<typeof createProvider> } | undefined;
  async function load() {
    const [{ createProvider }, keys] = await Promise.all([import('./provider.ts'), openidKeys(services)]);
    if (built?.keys !== keys.id)
      built = { keys: keys.id, parts: createProvider(services, keys.open(), limit) };
    return built.parts;
  }

  async function handOver(request: FastifyRequest, reply: FastifyReply, url = request.url): Promise<void> {
    const { handle } = await load();
    reply.headers({ 'content-security-policy': PAGE_POLICY, 'cache-control': 'no-store' });
    // An app may sign in through a pop-up, or from its own origin.
    reply.removeHeader('cross-origin-opener-policy').removeHeader('cross-origin-resource-policy');
    for (const [name, value] of Object.entries(reply.getHeaders()))
      if (value) reply.raw.setHeader(name, value);
    reply.hijack();
    const path = url.replace(/^https?:\/\/[^/]*/i, '');
    await handle(
      Object.assign(request.raw, { url: path, originalUrl: prefix + path, fastify: request }),
      reply.raw,
    );
  }

  await app.register(async (scope) => {
    // The provider reads bodies itself, but for the two forms that a browser may post.
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser(
      '*',
      { parseAs: 'string', bodyLimit: FORM_LIMIT_BYTES },
      async (_: FastifyRequest, body: string) => body,
    );

    scope.setErrorHandler((error, request, reply) =>
      sendError(services, error, request, reply, (problem, status) => {
        if (!IS_PAGE.test(request.routeOptions.url ?? '')) return toStandardError(problem, status);
        reply.type('text/html; charset=utf-8').header('content-security-policy', PAGE_POLICY);
        return refusalPage(services, request, problem.code);
      }),
    );

    function serve(url: string, bucket: keyof typeof ENDPOINTS, servedAs?: string): void {
      const takesForms = bucket === 'stranger';
      scope.route({
        url,
        method: ['GET', 'POST', 'OPTIONS'],
        config: { ownCors: true },
        async onRequest(request, reply) {
          await limit(request, bucket);
          if (!takesForms || request.method !== 'POST') await handOver(request, reply, servedAs);
        },
        // A post from another site comes without cookies, and the request that follows it has them.
        handler: (request, reply) =>
          reply.redirect(
            `${services.site.url}${url}?${new URLSearchParams(String(request.body ?? ''))}`,
            303,
          ),
      });
    }

    for (const bucket of ['stranger', 'public', 'apiKey'] as const)
      for (const path of ENDPOINTS[bucket]) serve(`${OPENID_PATH}/${path}`, bucket);
    for (const url of ['/.well-known/openid-configuration', SERVER_METADATA]) serve(url, 'public');
    // RFC 8414 puts an issuer's path last.
    if (prefix) serve(SERVER_METADATA + prefix, 'public', SERVER_METADATA);
  });

  loginRoutes(app, services, { limit, proofs, provider: async () => (await load()).provider });
  return async (call) => (await load()).callApp(call);
}

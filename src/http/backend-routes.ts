import { HandfastError } from '@handfast/protocol';
import type { FastifyInstance } from 'fastify';
import { type ApiKey, type ApiScope, findApiKey, hasScope } from '../keys/api-keys.ts';
import { reading, type Services, type Transaction, transact } from '../scope.ts';
import type { RateLimit } from './rate-limits.ts';
import { addRoute, type Input, type RouteShape, readInput } from './route.ts';

interface BackendCall<Body, Query, Headers> extends Input<Body, Query, Headers> {
  key: ApiKey;
  commit<T>(work: (tx: Transaction) => Promise<T>): Promise<T>;
}

export type BackendRoute = <Body, Query, Headers, Reply>(
  route: RouteShape<Body, Query, Headers, Reply> & {
    scope: ApiScope;
    handle(call: BackendCall<Body, Query, Headers>): Promise<NoInfer<Reply>>;
  },
) => void;

export function backendRoutes(app: FastifyInstance, services: Services, limit: RateLimit): BackendRoute {
  return (shape) =>
    addRoute(app, { shape, access: 'apiKey' }, async (request, reply) => {
      const secret = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
      const key = secret ? await findApiKey(reading(services), secret) : undefined;
      await (key ? limit(request, 'apiKey', key.id) : limit(request, 'stranger'));
      if (!key)
        throw new HandfastError('invalid_api_key', { detail: 'Send "Authorization: Bearer <API key>".' });
      if (!hasScope(key, shape.scope))
        throw new HandfastError('missing_scope', { detail: `It needs ${shape.scope}.` });

      const origin = { actor: `key:${key.name}`, address: request.ip };
      return shape.handle({
        ...readInput(services, shape, request, reply),
        key,
        commit: (work) => transact(services, origin, work),
      });
    });
}

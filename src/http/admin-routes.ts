import { HandfastError } from '@handfast/protocol';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { authenticateAdmin, STEP_UP_HEADER, spendStepUp } from '../admin/console-access.ts';
import { adminActor } from '../audit/record.ts';
import type { ApiKey, ApiScope } from '../keys/api-keys.ts';
import { sha256 } from '../keys/es256.ts';
import { type Origin, reading, type Scope, type Services, type Transaction, transact } from '../scope.ts';
import { isActivityStale, noteActivity } from '../sessions/activity.ts';
import type { DeviceSession } from '../sessions/queries.ts';
import { spend } from '../store/spent.ts';
import type { Proof } from '../verify/proof.ts';
import { originOfKey, requireKeyWith } from './backend-routes.ts';
import type { ProofChecker } from './proof-checker.ts';
import type { RateLimit } from './rate-limits.ts';
import { addRoute, type Input, type RouteShape, readInput } from './route.ts';

/** An API key with the route's scope, or an admin at the console, who has every scope. */
export type Admin = { key: ApiKey } | { person: DeviceSession; proof: Proof };

export interface AdminCall<Body = unknown, Query = unknown> extends Input<Body, Query> {
  admin: Admin;
  origin: Origin;
  scope: Scope;
  commit<T>(work: (tx: Transaction) => Promise<T>): Promise<T>;
}

export type AdminRoute = <Body, Query, Reply>(
  route: RouteShape<Body, Query, unknown, Reply> & {
    scope: ApiScope;
    /** A person needs a step-up for it. */
    destructive?: boolean;
    bodyLimit?: number;
    handle(call: AdminCall<Body, Query>): Promise<NoInfer<Reply>>;
  },
) => void;

const pathOf = ({ url }: FastifyRequest) => url.replace(/\?.*/s, '');

export function adminRoutes(
  app: FastifyInstance,
  services: Services,
  proofs: ProofChecker,
  limit: RateLimit,
): AdminRoute {
  const admins = new WeakMap<FastifyRequest, Admin>();

  /** Runs before the body is read, so that only an admin can send a large one. */
  async function identify(request: FastifyRequest, scope: ApiScope): Promise<Admin> {
    const token = /^DPoP +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (!token) return { key: await requireKeyWith(services, limit, request, scope) };

    let admin: Admin;
    try {
      const proof = proofs.check(request.headers.dpop, {
        method: request.method,
        path: pathOf(request),
        body: undefined,
        token,
      });
      admin = { proof, person: await authenticateAdmin(reading(services), token, proof.key.jkt) };
    } catch (error) {
      await limit(request, 'stranger');
      throw error;
    }
    await limit(request, 'device', admin.person.device.id);
    return admin;
  }

  async function admitPerson(
    request: FastifyRequest,
    { person, proof }: Exclude<Admin, { key: ApiKey }>,
    destructive: boolean,
  ): Promise<Origin> {
    const { method, rawBody: body, headers, ip } = request;
    const origin = { actor: adminActor(person.account), address: ip };
    if (proof.bodyHash !== sha256(body ?? ''))
      throw new HandfastError('invalid_proof', { detail: 'The proof is for another body.' });
    proofs.admitOnce(proof);
    if (method === 'GET' && !isActivityStale(reading(services), person.session)) return origin;

    await transact(services, origin, async (tx) => {
      if (!(await spend(tx, proof.id, proof.expiresAt))) throw new HandfastError('replayed_request');
      if (destructive)
        await spendStepUp(tx, person, headers[STEP_UP_HEADER], { method, path: pathOf(request), body });
      await noteActivity(tx, person);
    });
    return origin;
  }

  return ({ bodyLimit, ...shape }) => {
    const onRequest = async (request: FastifyRequest) =>
      void admins.set(request, await identify(request, shape.scope));
    addRoute(app, { shape, access: 'admin', prefix: '/v1', bodyLimit, onRequest }, async (request, reply) => {
      const admin = admins.get(request) ?? (await identify(request, shape.scope));
      const input = readInput(services, shape, request, reply);
      const origin =
        'key' in admin
          ? originOfKey(admin.key, request)
          : await admitPerson(request, admin, shape.destructive ?? false);
      return shape.handle({
        ...input,
        admin,
        origin,
        scope: reading(services),
        commit: (work) => transact(services, origin, work),
      });
    });
  };
}
